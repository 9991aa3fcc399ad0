package org.sparkmolap.fuzz;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.spark.sql.execution.aggregate.BaseAggregateExec;
import org.apache.spark.sql.execution.aggregate.ObjectHashAggregateExec;
import org.apache.spark.sql.execution.aggregate.SortAggregateExec;
import org.apache.spark.sql.types.StringType;
import org.assertj.core.util.Files;
import org.sparkmolap.MolapCatalog;
import org.sparkmolap.MolapExtensions;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.fuzz.Answer.Returned;
import org.sparkmolap.fuzz.Answer.Thrown;
import org.sparkmolap.fuzz.Statement.Query;
import org.sparkmolap.fuzz.Verdict.Kind;
import org.sparkmolap.testing.Plans;
import org.sparkmolap.testing.TestSpark;
import org.sparkmolap.testing.Warnings;

/** Runs steps in a new warehouse and in stock Spark, and judges each. */
final class Trial implements AutoCloseable {
  private static final List<String> PRELUDE = List.of("CREATE NAMESPACE molap.db", "USE molap.db");

  private final Path folder = TestSpark.newFolder();
  private final Session molap =
      new Session(
          TestSpark.extended(
              new MolapExtensions(),
              Map.of(
                  "spark.sql.catalog.molap",
                  MolapCatalog.class.getName(),
                  "spark.sql.catalog.molap.warehouse",
                  folder.resolve("warehouse").toString())),
          Map.of());
  private final StockTables stock = new StockTables(folder, this::currentSnapshot);
  private final List<String> script = new ArrayList<>(Lists.both(Session.PRELUDE, PRELUDE));
  private Settings scripted = Settings.DEFAULTS;

  Trial() {
    PRELUDE.forEach(molap.spark()::sql);
  }

  Verdict run(Step step) {
    String sql;
    try {
      sql = step.statement().sql(stock);
    } catch (Exception e) {
      // The shrinker has taken away something that the statement needs.
      return new Verdict(Kind.ABANDONED, new Thrown(e), Optional.empty());
    }
    step.settings().statementsAfter(scripted).forEach(script::add);
    scripted = step.settings();
    script.add(sql);
    boolean ordered = step.statement() instanceof Query query && query.ordered();
    AtomicReference<Answer> result = new AtomicReference<>();
    List<String> warnings =
        Warnings.during(() -> result.set(Answer.of(molap.under(step.settings()), sql, ordered)));
    // A write hides the failure of its refresh.
    Optional<String> hidden =
        warnings.stream()
            .filter(
                warning ->
                    warning.contains("its refresh failed")
                        && Procedures.REFUSED_REFRESH.stream().noneMatch(warning::contains))
            .findAny();
    if (hidden.isPresent()) {
      return new Verdict(
          Kind.FAULT, new Thrown(new IllegalStateException(hidden.get())), Optional.empty());
    }
    Answer answer = result.get();
    return step.statement() instanceof Query query
        ? judge(query, step.settings(), answer)
        : new Verdict(mirror(step, answer), answer, Optional.empty());
  }

  /** All that molap has been sent, for a person to paste. */
  String script() {
    return String.join(";\n", script) + ";";
  }

  String lastSql() {
    return script.get(script.size() - 1);
  }

  @Override
  public void close() {
    molap.spark().catalog().clearCache();
    Files.delete(folder.toFile());
  }

  private Verdict judge(Query query, Settings settings, Answer answer) {
    String sql = query.text().text(Sql.Side.STOCK);
    Answer expected = Answer.of(stock.inMemory(settings), sql, query.ordered());
    if (!answer.agreesWith(expected)) {
      expected = Answer.of(stock.onParquet(settings), sql, query.ordered());
    }
    return new Verdict(compare(query, settings, answer, expected), answer, Optional.of(expected));
  }

  private Kind compare(Query query, Settings settings, Answer answer, Answer expected) {
    if (!(expected instanceof Thrown thrown)) {
      if (answer.agreesWith(expected)) {
        return Kind.SAME_ROWS;
      }
      return settings.interprets() && keepsCollatedText(answer) ? Kind.UNDECIDED : Kind.FAULT;
    }
    if (!thrown.isAboutData()) {
      return Kind.UNDECIDED;
    }
    if (answer.agreesWith(expected)) {
      return Kind.SAME_ERROR;
    }
    // Every plan evaluates the outermost SELECT for the same rows. Anywhere else, stock Spark threw
    // because it moved an expression past its guard, which molap need not do.
    boolean threwOutermost =
        query
            .safePart()
            .filter(
                rest ->
                    Answer.of(stock.onParquet(settings), rest.text(Sql.Side.STOCK), false)
                        instanceof Returned)
            .isPresent();
    return answer instanceof Returned && !threwOutermost ? Kind.UNDECIDED : Kind.FAULT;
  }

  /**
   * Spark's interpreter does not copy a collated string into an aggregate's buffer, so stock
   * Spark's own min and max then depend on the order of the rows.
   */
  private static boolean keepsCollatedText(Answer answer) {
    return answer instanceof Returned returned
        && Plans.nodesAndSubqueries(returned.plan())
            .filter(
                node ->
                    node instanceof SortAggregateExec || node instanceof ObjectHashAggregateExec)
            .flatMap(node -> Seqs.stream(((BaseAggregateExec) node).aggregateBufferAttributes()))
            .anyMatch(
                buffer ->
                    buffer.dataType() instanceof StringType type && !type.isUTF8BinaryCollation());
  }

  private Kind mirror(Step step, Answer answer) {
    if (answer instanceof Thrown thrown && step.statement().mayBeRefused(thrown.message())) {
      return Kind.REFUSED;
    }
    try {
      stock.inMemory(step.settings());
      step.statement().mirror(stock);
      return answer instanceof Returned ? Kind.DONE : Kind.FAULT;
    } catch (Exception e) {
      return answer instanceof Returned ? Kind.ABANDONED : Kind.REFUSED;
    }
  }

  private long currentSnapshot(String table) {
    return molap
        .spark()
        .sql("SELECT snapshot_id FROM " + table + ".history")
        .collectAsList()
        .stream()
        .mapToLong(row -> row.getLong(0))
        .max()
        .orElseThrow();
  }
}
