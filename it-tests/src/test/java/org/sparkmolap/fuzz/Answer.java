package org.sparkmolap.fuzz;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.SparkThrowable;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.execution.SparkPlan;
import org.sparkmolap.testing.Answers;

/** What one side made of a statement. */
sealed interface Answer {
  /** Whether the other has the same columns, types and rows, or the same error condition. */
  boolean agreesWith(Answer other);

  /** What this has that the other lacks, for a person to read. */
  String beside(Answer other);

  static Answer of(SparkSession spark, String sql, boolean ordered) {
    try {
      Dataset<Row> result = spark.sql(sql);
      List<String> lines = Answers.lines(result.collectAsList());
      return new Returned(
          result.schema().catalogString(),
          ordered ? lines : lines.stream().sorted().toList(),
          result.queryExecution().executedPlan());
    } catch (Exception | AssertionError | StackOverflowError e) {
      return new Thrown(e);
    }
  }

  record Returned(String schema, List<String> rows, SparkPlan plan) implements Answer {
    @Override
    public boolean agreesWith(Answer other) {
      return other instanceof Returned that && schema.equals(that.schema) && rows.equals(that.rows);
    }

    @Override
    public String beside(Answer other) {
      List<String> own = new ArrayList<>(rows);
      if (other instanceof Returned that) {
        that.rows.forEach(own::remove);
      }
      return "%d rows of %s; %d only here: %s"
          .formatted(rows.size(), schema, own.size(), own.stream().limit(5).toList());
    }
  }

  record Thrown(Throwable error) implements Answer {
    @Override
    public boolean agreesWith(Answer other) {
      return other instanceof Thrown that && condition().equals(that.condition());
    }

    @Override
    public String beside(Answer other) {
      List<StackTraceElement> frames = Stream.of(cause().getStackTrace()).limit(3).toList();
      return condition() + ": " + message() + " at " + frames;
    }

    /** Spark's name for the error, or else its class. */
    String condition() {
      return cause() instanceof SparkThrowable named && named.getCondition() != null
          ? named.getCondition()
          : cause().getClass().getSimpleName();
    }

    String message() {
      return String.valueOf(error.getMessage()).lines().findFirst().orElse("");
    }

    /** Whether a value caused it, as opposed to a query that Spark cannot plan or run at all. */
    boolean isAboutData() {
      // SQL's class 22 is "data exception".
      return !(error instanceof AnalysisException)
          && cause() instanceof SparkThrowable named
          && String.valueOf(named.getSqlState()).startsWith("22");
    }

    /** The innermost error that has a name, as wrappers depend on the plan, or else the root. */
    private Throwable cause() {
      List<Throwable> chain = Stream.iterate(error, e -> e != null, Throwable::getCause).toList();
      return chain.stream()
          .filter(e -> e instanceof SparkThrowable named && named.getCondition() != null)
          .filter(e -> !((SparkThrowable) e).getCondition().startsWith("_LEGACY"))
          .reduce((outer, inner) -> inner)
          .orElse(chain.get(chain.size() - 1));
    }
  }
}
