package org.sparkmolap.bench.join;

import java.io.PrintWriter;
import java.nio.charset.Charset;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.sparkmolap.cli.Sessions;
import org.sparkmolap.cli.TextTable;
import org.sparkmolap.join.DestageJoinExtensions;

/** A session with the join alone and a stock one, on two cores and two partitions. */
final class Contest implements AutoCloseable {
  /** One run of a query. */
  record Timing(double seconds, List<Row> answer) {}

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
  static Timing time(SparkSession spark, String node, String sql) {
    long start = System.nanoTime();
    Dataset<Row> query = spark.sql(sql);
    List<Row> answer = query.collectAsList();
    double seconds = (System.nanoTime() - start) / 1e9;
    if (!query.queryExecution().executedPlan().toString().contains(node)) {
      throw new IllegalStateException("No " + node + " in the plan of " + sql);
    }
    System.err.println(node + ": " + TextTable.seconds(seconds));
    return new Timing(seconds, answer);
  }

  /**
   * Runs a query in turn on stock Spark and with the destaging join, checks that the answers agree,
   * and gives the best time of each and their ratio.
   */
  List<String> race(String stockNode, String sql, int passes) {
    double theirs = Double.MAX_VALUE;
    double ours = Double.MAX_VALUE;
    for (int pass = 0; pass < passes; pass++) {
      Timing expected = time(stock, stockNode, sql);
      Timing actual = time(destaging, "DestageHashJoin", sql);
      check(sql, actual.answer(), expected.answer());
      theirs = Math.min(theirs, expected.seconds());
      ours = Math.min(ours, actual.seconds());
    }
    return List.of(
        TextTable.seconds(theirs), TextTable.seconds(ours), TextTable.times(theirs / ours));
  }

  static void check(String what, Object actual, Object expected) {
    if (!actual.equals(expected)) {
      throw new IllegalStateException("%s gives %s, not %s".formatted(what, actual, expected));
    }
  }

  static List<String> row(String name, List<String> cells) {
    return Stream.concat(Stream.of(name), cells.stream()).toList();
  }

  static void print(TextTable table) {
    table.print(new PrintWriter(System.out, true, Charset.defaultCharset()));
  }

  @Override
  public void close() {
    context.stop();
  }
}
