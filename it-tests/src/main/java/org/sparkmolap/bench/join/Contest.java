package org.sparkmolap.bench.join;

import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.sparkmolap.bench.measure.Results;
import org.sparkmolap.bench.measure.Times;
import org.sparkmolap.bench.measure.Times.Timed;
import org.sparkmolap.cli.Sessions;
import org.sparkmolap.cli.TextTable;
import org.sparkmolap.join.DestageJoinExtensions;

/** A session with the join alone and a stock one, on two cores and two partitions. */
final class Contest implements AutoCloseable {

  private final SparkContext context =
      new SparkContext(
          Sessions.conf("local[2]")
              .setIfMissing("spark.sql.shuffle.partitions", "2")
              .setIfMissing("spark.sql.adaptive.enabled", "false")
              .setIfMissing("spark.sql.autoBroadcastJoinThreshold", "-1"));

  final SparkSession stock = Sessions.stock(context);
  final SparkSession destaging =
      SparkSession.builder()
          .sparkContext(context)
          .withExtensions(new DestageJoinExtensions())
          .create();

  /** Runs a statement in both sessions. */
  void both(String sql) {
    stock.sql(sql);
    destaging.sql(sql);
  }

  /** Runs a query whose plan must hold this node. */
  static Timed<List<Row>> time(SparkSession spark, String node, String sql) {
    Dataset<Row> query = spark.sql(sql);
    Timed<List<Row>> run = Times.of(query::collectAsList);
    Results.require(
        query.queryExecution().executedPlan().toString().contains(node),
        "the plan of " + sql + " has no " + node);
    System.err.println(node + ": " + TextTable.seconds(run.seconds()));
    return run;
  }

  /**
   * Runs a query in turn on stock Spark and with the destaging join, checks that the answers agree,
   * and gives the best time of each and their ratio.
   */
  List<String> race(String stockNode, String sql, int passes) {
    double theirs = Double.MAX_VALUE;
    double ours = Double.MAX_VALUE;
    for (int pass = 0; pass < passes; pass++) {
      Timed<List<Row>> expected = time(stock, stockNode, sql);
      Timed<List<Row>> actual = time(destaging, "DestageHashJoin", sql);
      Results.requireEqual(sql, actual.result(), expected.result());
      theirs = Math.min(theirs, expected.seconds());
      ours = Math.min(ours, actual.seconds());
    }
    return List.of(
        TextTable.seconds(theirs), TextTable.seconds(ours), TextTable.times(theirs / ours));
  }

  static List<String> row(String name, List<String> cells) {
    return Stream.concat(Stream.of(name), cells.stream()).toList();
  }

  @Override
  public void close() {
    context.stop();
  }
}
