package org.sparkmolap.aggregate;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.apache.spark.SparkThrowable;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.aggregate.expression.StandIn;
import org.sparkmolap.plan.Seqs;
import org.sparkmolap.testing.Answers;
import org.sparkmolap.testing.Plans;
import org.sparkmolap.testing.QueryAssert;
import org.sparkmolap.testing.TestSpark;

/** A session with the extension and a stock one, with the same views and settings. */
record Sessions(SparkSession ours, SparkSession stock) {
  static Sessions create() {
    return new Sessions(TestSpark.extended(new AggregateExtensions(), Map.of()), TestSpark.stock());
  }

  Sessions set(String key, Object value) {
    ours.conf().set(key, value.toString());
    stock.conf().set(key, value.toString());
    return this;
  }

  /** The rows go through an RDD, or the optimizer would evaluate the query's expressions itself. */
  Sessions view(String name, String schema, List<Row> rows, int partitions) {
    for (SparkSession spark : List.of(ours, stock)) {
      spark
          .createDataFrame(
              JavaSparkContext.fromSparkContext(spark.sparkContext()).parallelize(rows, partitions),
              StructType.fromDDL(schema))
          .createOrReplaceTempView(name);
    }
    return this;
  }

  Sessions view(String name, String sql) {
    ours.sql(sql).createOrReplaceTempView(name);
    stock.sql(sql).createOrReplaceTempView(name);
    return this;
  }

  QueryAssert assertThatQuery(String sql) {
    return QueryAssert.assertThatQuery(ours, stock, sql);
  }

  /** Both sessions give the same rows or the same error, which is returned. */
  List<String> assertSameOutcome(String sql) {
    List<String> outcome = outcome(ours.sql(sql));
    assertThat(outcome).as(sql).isEqualTo(outcome(stock.sql(sql)));
    return outcome;
  }

  static List<String> nodesWithStandIns(QueryAssert query) {
    return Plans.nodes(query.plan())
        .filter(node -> Seqs.stream(node.expressions()).anyMatch(e -> StandIn.count(e) > 0))
        .map(SparkPlan::nodeName)
        .toList();
  }

  private static List<String> outcome(Dataset<Row> query) {
    try {
      return Answers.lines(query.collectAsList()).stream().sorted().toList();
    } catch (ArithmeticException e) {
      return List.of(((SparkThrowable) e).getCondition(), e.getMessage());
    }
  }
}
