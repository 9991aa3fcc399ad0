package org.sparkmolap.bench;

import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.spark.SparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.sparkmolap.aggregate.AggregateExtensions;
import org.sparkmolap.bench.measure.Results;
import org.sparkmolap.cli.Sessions;
import org.sparkmolap.cli.TextTable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The CPU time of one task that aggregates generated rows, with no scan and no shuffle. */
@Command(name = "aggregate", description = "Nanoseconds a row of aggregation, beside stock Spark.")
final class AggregateBench implements Callable<Integer> {
  private record Shape(String name, String keys, String functions) {}

  private record Timing(long nanos, List<Row> answer) {}

  private static final String ROWS =
      """
      SELECT hash(id) & 2147483647 AS r,
        CAST(id %% 10000 AS DECIMAL(15, 2)) AS price,
        CAST(id %% 10 AS DECIMAL(1, 0)) * 0.01 AS rate
      FROM range(0, %s, 1, 1)
      """;

  private static final List<Shape> SHAPES =
      List.of(
          new Shape("No groups, sum of products", "", "sum(price * rate)"),
          new Shape(
              "4 groups by a short string, 3 decimal functions",
              "elt(r % 4 + 1, 'a', 'b', 'c', 'd')",
              "sum(price * (1 - rate)), sum(price), avg(rate)"),
          new Shape("300,000 groups by an integer, decimal avg", "r % 300000", "avg(price)"),
          new Shape("300,000 groups by an integer, count", "r % 300000", "count(*)"),
          new Shape(
              "50,000 groups by a long string, count", "'customer ' || r % 50000", "count(*)"),
          new Shape("1,000 groups, sum of doubles", "r % 1000", "sum(r / 4)"),
          new Shape(
              "1,000 groups, sum of decimals too wide for a long",
              "r % 1000",
              "sum(price * 123456789012345678901.5)"));

  @Option(names = "--rows", description = "Rows in each query.")
  private long rows = 3_000_000;

  @Option(names = "--runs", description = "The best of so many counts.")
  private int runs = 3;

  private final AtomicLong taskNanos = new AtomicLong();

  @Override
  public Integer call() throws TimeoutException {
    SparkContext context = new SparkContext(Sessions.conf("local[1]"));
    try {
      context.addSparkListener(
          new SparkListener() {
            @Override
            public void onTaskEnd(SparkListenerTaskEnd task) {
              taskNanos.addAndGet(task.taskMetrics().executorCpuTime());
            }
          });
      SparkSession stock = Sessions.stock(context);
      SparkSession ours =
          SparkSession.builder()
              .sparkContext(context)
              .withExtensions(new AggregateExtensions())
              .create();
      TextTable table =
          new TextTable(List.of("Aggregation", "Spark, ns a row", "molap, ns a row", "Ratio"));
      for (Shape shape : SHAPES) {
        table.add(row(shape, time(stock, shape), time(ours, shape)));
      }
      Results.print(table);
      return 0;
    } finally {
      context.stop();
    }
  }

  private List<String> row(Shape shape, Timing stock, Timing ours) {
    Results.requireEqual(shape.name(), ours.answer(), stock.answer());
    return List.of(
        shape.name(),
        TextTable.count(stock.nanos() / rows),
        TextTable.count(ours.nanos() / rows),
        TextTable.times((double) stock.nanos() / ours.nanos()));
  }

  private Timing time(SparkSession spark, Shape shape) throws TimeoutException {
    // A checksum of the groups keeps the transfer to the driver out of the time.
    String sql =
        "SELECT bit_xor(h) FROM (SELECT xxhash64(%s) AS h FROM (%s) %s)"
            .formatted(
                shape.functions(),
                ROWS.formatted(rows),
                shape.keys().isEmpty() ? "" : "GROUP BY " + shape.keys());
    Timing best = new Timing(Long.MAX_VALUE, List.of());
    for (int run = 0; run < runs; run++) {
      List<Row> answer = spark.sql(sql).collectAsList();
      spark.sparkContext().listenerBus().waitUntilEmpty();
      best = new Timing(Math.min(best.nanos(), taskNanos.getAndSet(0)), answer);
    }
    return best;
  }
}
