package org.sparkmolap.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.spark.SparkThrowable;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.SparkSessionExtensions;
import org.apache.spark.sql.types.StructType;
import scala.Function1;
import scala.runtime.BoxedUnit;

/** A session with an extension and a stock one, with the same views. */
public record SessionPair(SparkSession ours, SparkSession stock) {
  public static SessionPair with(Function1<SparkSessionExtensions, BoxedUnit> extension) {
    return new SessionPair(TestSpark.extended(extension, Map.of()), TestSpark.stock());
  }

  /** Changes a setting in both sessions. */
  public SessionPair set(String key, Object value) {
    ours.conf().set(key, value.toString());
    stock.conf().set(key, value.toString());
    return this;
  }

  /** Changes a setting in the extended session alone. */
  public SessionPair setOurs(String key, Object value) {
    ours.conf().set(key, value.toString());
    return this;
  }

  /** The rows go through an RDD, or the optimizer would evaluate the query's expressions itself. */
  public SessionPair view(String name, String schema, List<Row> rows, int partitions) {
    for (SparkSession spark : List.of(ours, stock)) {
      spark
          .createDataFrame(
              JavaSparkContext.fromSparkContext(spark.sparkContext()).parallelize(rows, partitions),
              StructType.fromDDL(schema))
          .createOrReplaceTempView(name);
    }
    return this;
  }

  public SessionPair view(String name, String sql) {
    ours.sql(sql).createOrReplaceTempView(name);
    stock.sql(sql).createOrReplaceTempView(name);
    return this;
  }

  public QueryAssert assertThatQuery(String sql) {
    return QueryAssert.assertThatQuery(ours, stock, sql);
  }

  public QueryAssert assertThatQuery(Function<SparkSession, Dataset<Row>> query) {
    return QueryAssert.assertThatQuery(ours, stock, query);
  }

  /** Both sessions give the same rows or the same error, which is returned. */
  public List<String> assertSameOutcome(String sql) {
    List<String> outcome = outcome(ours.sql(sql));
    assertThat(outcome).as(sql).isEqualTo(outcome(stock.sql(sql)));
    return outcome;
  }

  private static List<String> outcome(Dataset<Row> query) {
    try {
      return Answers.lines(query.collectAsList()).stream().sorted().toList();
    } catch (ArithmeticException e) {
      return List.of(((SparkThrowable) e).getCondition(), e.getMessage());
    }
  }
}
