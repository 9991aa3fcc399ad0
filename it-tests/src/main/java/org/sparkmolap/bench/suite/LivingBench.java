package org.sparkmolap.bench.suite;

import com.google.common.primitives.Doubles;
import java.io.IOException;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import org.apache.commons.io.FileUtils;
import org.apache.spark.sql.SparkSession;
import org.sparkmolap.bench.measure.Results;
import org.sparkmolap.bench.measure.Times;
import org.sparkmolap.bench.suite.OrderChanges.Change;
import org.sparkmolap.cli.Sessions;
import org.sparkmolap.cli.TextTable;
import org.sparkmolap.workload.Answer;
import org.sparkmolap.workload.ParquetTables;
import org.sparkmolap.workload.Tpch;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Changes TPC-H's warehouse round after round, with no refresh by hand. */
@Command(
    name = "living",
    description = "TPC-H under inserts, deletes and merges, and those beside Delta and Iceberg.")
public final class LivingBench implements Callable<Integer> {
  @Option(names = "--scale", description = "TPC-H's scale factor.")
  private BigDecimal scale = BigDecimal.ONE;

  @Option(
      names = "--rounds",
      description = "Rounds of changes under the default layout; 0 leaves them out.")
  private int rounds = 50;

  @Option(
      names = "--peer-rounds",
      description = "Rounds with no layout, beside Delta and Iceberg; 0 leaves them out.")
  private int peerRounds = 5;

  @Option(
      names = "--no-checks",
      description = "Do not compare the answers with stock Spark's, which takes most of the time.")
  private boolean unchecked;

  @Option(
      names = "--reuse",
      description = "Start from the warehouse, and take the layout's time, of the last run.")
  private boolean reuses;

  @Override
  public Integer call() throws IOException {
    Results.require(
        Math.max(rounds, peerRounds) <= OrderChanges.MOST_ROUNDS,
        "it has changes for only " + OrderChanges.MOST_ROUNDS + " rounds");
    Tpch tpch = new Tpch(scale.doubleValue());
    Path data =
        Path.of(System.getProperty("java.io.tmpdir"), tpch.name(), "sf" + scale.toPlainString());
    Suite suite =
        new Suite(
            new ParquetTables(tpch, data), Path.of(data + "-work"), tpch.queries(), 2, Map.of());
    Files.createDirectories(suite.work());
    if (!reuses) {
      suite.forget(Preparation.LAYOUT);
    }
    new Preparation(suite, Optional.of(Map.of()), Optional.of(Map.of()))
        .run(new PrintWriter(System.err, true, Charset.defaultCharset()));
    Path folder = suite.file("living");
    FileUtils.deleteDirectory(folder.toFile());
    try (SparkSession fresh = suite.startMolap()) {
      fresh.sql("USE " + tpch.name());
      OrderChanges changes = new OrderChanges(suite.parquet(), folder.resolve("changes"));
      changes.prepare(Sessions.stock(fresh.sparkContext()), Math.max(rounds, peerRounds));
      if (peerRounds > 0) {
        Results.print(
            new PeerChanges(suite, fresh.sparkContext(), changes, folder).run(peerRounds));
      }
      if (rounds > 0) {
        live(suite, fresh, changes, folder.resolve("warehouse"));
      }
    } finally {
      FileUtils.deleteDirectory(folder.toFile());
    }
    return 0;
  }

  private void live(Suite suite, SparkSession fresh, OrderChanges changes, Path warehouse)
      throws IOException {
    FileUtils.copyDirectory(suite.warehouse().toFile(), warehouse.toFile());
    SparkSession living = Sessions.molap(fresh.sparkContext(), warehouse.toString());
    living.sql("USE " + suite.workload().name());
    SparkSession stock = Sessions.stock(fresh.sparkContext());
    suite.queries().values().forEach(sql -> fresh.sql(sql).collectAsList());
    TextTable queries =
        new TextTable(List.of("Queries after", "Seconds", "Fresh", "Ratio", "Worst query"));
    Map<Change, List<double[]>> costs = new EnumMap<>(Change.class);
    for (int round = 0; round < rounds; round++) {
      for (Change change : Change.values()) {
        List<String> statements = changes.statements(living, change, round);
        long before = FileUtils.sizeOfDirectory(warehouse.toFile());
        double seconds = Times.seconds(() -> statements.forEach(living::sql));
        double megabytes = (double) (FileUtils.sizeOfDirectory(warehouse.toFile()) - before) / 1e6;
        costs
            .computeIfAbsent(change, first -> new ArrayList<>())
            .add(new double[] {seconds, megabytes});
        System.err.printf(
            Locale.ROOT, "Round %d, %s: %.1f s, %.1f MB%n", round + 1, change, seconds, megabytes);
        Results.requireEqual(
            "the layout's state",
            living.sql("CALL system.list_derived('tpch')").head().getAs("state"),
            "fresh");
        if (round == 0 || (round == rounds - 1 && change == Change.MERGE)) {
          changes.createViews(
              stock,
              round + 1,
              change == Change.INSERT ? round : round + 1,
              change == Change.MERGE ? round + 1 : round);
          queries.add(
              compare(
                  round == 0 ? "the first " + change : rounds + " rounds",
                  suite,
                  living,
                  fresh,
                  stock));
        }
      }
    }
    Results.print(queries);
    Results.print(
        report(
            costs,
            suite.saved(Preparation.LAYOUT, Preparation.Done.class).orElseThrow().seconds()));
  }

  /**
   * Each query runs on the changed and on the fresh warehouse in turn, so that both meet the same
   * machine. The better of two times counts.
   */
  private List<String> compare(
      String state, Suite suite, SparkSession living, SparkSession fresh, SparkSession stock) {
    double[] total = new double[2];
    TreeMap<Double, String> ratios = new TreeMap<>();
    suite
        .queries()
        .forEach(
            (name, sql) -> {
              double[] best = {Double.MAX_VALUE, Double.MAX_VALUE};
              for (int side : new int[] {1, 0, 0, 1}) {
                SparkSession spark = side == 0 ? living : fresh;
                best[side] =
                    Math.min(best[side], Times.seconds(() -> spark.sql(sql).collectAsList()));
              }
              total[0] += best[0];
              total[1] += best[1];
              ratios.put(best[0] / best[1], name);
            });
    if (!unchecked) {
      suite
          .queries()
          .forEach(
              (name, sql) ->
                  Results.require(
                      Answer.ofRows(living.sql(sql).collectAsList())
                          .agreesWith(Answer.ofRows(stock.sql(sql).collectAsList())),
                      name + " differs from stock Spark's after " + state));
    }
    return List.of(
        state,
        number(total[0]),
        number(total[1]),
        number(total[0] / total[1]),
        ratios.lastEntry().getValue() + ": " + number(ratios.lastKey()));
  }

  private static TextTable report(Map<Change, List<double[]>> costs, double layoutSeconds) {
    TextTable table =
        new TextTable(
            List.of(
                "With its refresh",
                "First s",
                "Median s",
                "Most s",
                "Most / layout's " + number(layoutSeconds) + " s",
                "First MB",
                "Median MB",
                "Most MB"));
    costs.forEach(
        (change, all) -> {
          double[] seconds = all.stream().mapToDouble(cost -> cost[0]).toArray();
          double[] megabytes = all.stream().mapToDouble(cost -> cost[1]).toArray();
          table.add(
              List.of(
                  change.name(),
                  number(seconds[0]),
                  number(Times.median(seconds)),
                  number(Doubles.max(seconds)),
                  number(Doubles.max(seconds) / layoutSeconds),
                  number(megabytes[0]),
                  number(Times.median(megabytes)),
                  number(Doubles.max(megabytes))));
        });
    return table;
  }

  static String number(double value) {
    return String.format(Locale.ROOT, "%.2f", value);
  }
}
