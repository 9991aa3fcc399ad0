package org.sparkmolap.bench.index;

import static org.sparkmolap.bench.measure.Latencies.millis;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.SparkSession;
import org.sparkmolap.bench.measure.Latencies;
import org.sparkmolap.bench.measure.Results;
import org.sparkmolap.cli.Sessions;
import org.sparkmolap.cli.TextTable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Times look-ups of five values on a path of three tables, beside the joins in stock Spark. */
@Command(name = "index-lookup", description = "A small look-up against joins, and as tables grow.")
public final class LookupBench implements Runnable {
  private static final int VALUES = 5;
  private static final int JOIN_RUNS = 3;

  /** From the filtered end, which is the best order. */
  private static final String JOINS =
      "SELECT DISTINCT c1.id FROM c3 JOIN c2 ON c2.ref = c3.id JOIN c1 ON c1.ref = c2.id"
          + " WHERE c3.ref IN (%s)";

  private static final String BROADCAST_JOINS =
      "SELECT /*+ BROADCAST(b) */ DISTINCT c1.id FROM c1 JOIN"
          + " (SELECT /*+ BROADCAST(c3) */ c2.id FROM c2 JOIN c3 ON c2.ref = c3.id"
          + " WHERE c3.ref IN (%s)) b ON c1.ref = b.id";

  @Spec
  @SuppressWarnings("NullAway.Init") // picocli sets it.
  private CommandSpec command;

  @Option(names = "--folder", description = "Holds the data, which later runs use again.")
  private Path folder = Path.of("target", "bench", "indexes");

  @Option(
      names = "--rows",
      split = ",",
      description = "Rows of the last table; the others have 3 and 6 times as many.")
  private List<Long> sizes = List.of(1_000_000L, 10_000_000L);

  @Option(names = "--lookups", description = "Timed at each size, after as many to warm up.")
  private int lookups = 300;

  @Option(names = "--prepare", description = "Only writes the data.")
  private boolean prepareOnly;

  private final Random random = new Random(1);

  @Override
  public void run() {
    SparkContext context = new SparkContext(Sessions.conf("local[2]"));
    try {
      SparkSession molap = Sessions.molap(context, folder.toAbsolutePath().toString());
      List<IndexedPath> paths = sizes.stream().map(rows -> path(molap, rows)).toList();
      paths.forEach(IndexedPath::prepare);
      SparkSession parquet = parquet(Sessions.stock(context), paths.get(0));
      if (!prepareOnly) {
        measure(paths, parquet);
      }
    } finally {
      context.stop();
    }
  }

  /** Each value is held by 2 rows, which 6 rows refer to, and those 12, at every size. */
  private static IndexedPath path(SparkSession spark, long rows) {
    String table = "SELECT id, pmod(xxhash64(id, %d), %d) ref FROM range(%d)";
    return new IndexedPath(
        spark,
        "lookup" + rows,
        List.of(
            table.formatted(1, 3 * rows, 6 * rows),
            table.formatted(2, rows, 3 * rows),
            table.formatted(3, rows / 2, rows)));
  }

  private SparkSession parquet(SparkSession stock, IndexedPath path) {
    for (int i = 0; i < path.tables().size(); i++) {
      Path files = folder.resolve("_parquet").resolve(path.namespace()).resolve("c" + (i + 1));
      if (!Files.exists(files.resolve("_SUCCESS"))) {
        stock.sql(path.tables().get(i)).write().mode("overwrite").parquet(files.toString());
      }
      stock.read().parquet(files.toString()).createOrReplaceTempView("c" + (i + 1));
    }
    return stock;
  }

  private void measure(List<IndexedPath> paths, SparkSession parquet) {
    Latencies joins = joins(parquet, JOINS, paths.get(0));
    Latencies broadcasts = joins(parquet, BROADCAST_JOINS, paths.get(0));
    IntStream.range(1, paths.size())
        .forEach(i -> checkAgainstGenerator(paths.get(i), sizes.get(i)));
    lookups(paths);
    List<Latencies> times = lookups(paths);

    TextTable table = new TextTable(List.of("Query", "Rows", "Median", "95th", "Against look-up"));
    double base = times.get(0).median();
    table.add(row("joins", sizes.get(0), joins, base));
    table.add(row("joins with broadcast hints", sizes.get(0), broadcasts, base));
    for (int i = 0; i < paths.size(); i++) {
      table.add(row("look-up", sizes.get(i), times.get(i), base));
    }
    table.print(command.commandLine().getOut());
  }

  private Latencies joins(SparkSession stock, String query, IndexedPath path) {
    Latencies times = new Latencies();
    for (int run = -2; run < JOIN_RUNS; run++) {
      List<Long> values = values(sizes.get(0));
      String sql = query.formatted(IndexedPath.list(values));
      Set<Long> expected =
          (run < 0 ? new Latencies() : times).time(() -> IndexedPath.ids(stock, sql));
      Results.requireEqual("a look-up", path.lookup(values), expected);
    }
    return times;
  }

  private void checkAgainstGenerator(IndexedPath path, long rows) {
    SparkSession stock = Sessions.stock(path.spark().sparkContext());
    for (int i = 0; i < path.tables().size(); i++) {
      stock.sql(path.tables().get(i)).createOrReplaceTempView("c" + (i + 1));
    }
    List<Long> values = values(rows);
    Results.requireEqual(
        "a look-up",
        path.lookup(values),
        IndexedPath.ids(stock, BROADCAST_JOINS.formatted(IndexedPath.list(values))));
  }

  /** The sizes take turns, and each look-up has new values. */
  private List<Latencies> lookups(List<IndexedPath> paths) {
    List<Latencies> times = new ArrayList<>();
    paths.forEach(path -> times.add(new Latencies()));
    for (int run = 0; run < lookups; run++) {
      for (int i = 0; i < paths.size(); i++) {
        IndexedPath path = paths.get(i);
        List<Long> values = values(sizes.get(i));
        times.get(i).time(() -> path.lookup(values));
      }
    }
    return times;
  }

  private List<Long> values(long rows) {
    return random.longs(VALUES, 0, rows / 2).boxed().toList();
  }

  private static List<String> row(String query, long rows, Latencies times, double base) {
    return List.of(
        query,
        TextTable.count(10 * rows),
        millis(times.median()),
        millis(times.percentile(95)),
        TextTable.times(times.median() / base));
  }
}
