package org.sparkmolap.cli;

import static org.sparkmolap.cli.TextTable.bytes;
import static org.sparkmolap.cli.TextTable.count;
import static org.sparkmolap.cli.TextTable.seconds;
import static org.sparkmolap.cli.TextTable.times;

import java.io.IOException;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.ToDoubleFunction;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.ShutdownHookManager;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.workload.Measurement;
import org.sparkmolap.workload.MolapTables;
import org.sparkmolap.workload.ParquetTables;
import org.sparkmolap.workload.QueryMeter;
import org.sparkmolap.workload.Tpch;
import org.sparkmolap.workload.Workload;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** {@code molap demo}. */
@Command(
    name = "demo",
    description = "Generates TPC-H, lays it out, and runs its 22 queries beside stock Spark.")
final class Demo implements Callable<Integer> {
  private static final BigDecimal SMALLEST_SCALE = new BigDecimal("0.01");

  @SuppressWarnings("NullAway.Init") // Set by picocli.
  @Spec
  private CommandSpec spec;

  @Option(
      names = "--scale",
      description = "Scale 1 has 6 million line items. Default: ${DEFAULT-VALUE}.")
  private BigDecimal scale = new BigDecimal("0.5");

  @Option(
      names = "--warehouse",
      paramLabel = "<folder>",
      description = "Keep the tables here, in the namespace tpch. Default: remove them at the end.")
  private @Nullable String warehouse;

  /** One query on both engines. */
  private record Pair(String query, Measurement stock, Measurement molap) {
    boolean agrees() {
      return molap.answer().agreesWith(stock.answer());
    }
  }

  @Override
  public Integer call() throws IOException {
    if (scale.compareTo(SMALLEST_SCALE) < 0) {
      throw new ParameterException(
          spec.commandLine(), "--scale must be at least " + SMALLEST_SCALE + ", not " + scale);
    }
    PrintWriter err = spec.commandLine().getErr();
    err.println("TPC-H at scale " + scale + ": stock Spark on Parquet, and spark-molap.");
    Path scratch = Files.createTempDirectory("molap-demo");
    ShutdownHookManager.registerShutdownDeleteDir(scratch.toFile());

    SparkContext context = SparkContext.getOrCreate(Sessions.conf(Sessions.LOCAL));
    SparkSession stock = Sessions.stock(context);
    SparkSession molap =
        Sessions.molap(
            context, warehouse == null ? scratch.resolve("warehouse").toString() : warehouse);
    Progress progress = new Progress(context, err);
    Workload tpch = new Tpch(scale.doubleValue());
    prepare(new ParquetTables(tpch, scratch.resolve("parquet")), stock, molap, progress);

    List<Pair> pairs = new ArrayList<>();
    tpch.queries()
        .forEach(
            (name, sql) ->
                progress.step(
                    "Running " + name + " on both",
                    () -> pairs.add(run(name, sql, stock, molap, pairs.size() % 2 == 0))));
    err.println();
    print(pairs);
    return pairs.stream().allMatch(Pair::agrees) ? ExitCode.OK : ExitCode.SOFTWARE;
  }

  private static void prepare(
      ParquetTables parquet, SparkSession stock, SparkSession molap, Progress progress) {
    MolapTables tables = new MolapTables(molap, parquet.workload());
    for (String table : parquet.missing()) {
      progress.step("Generating " + table, () -> parquet.generate(stock, table));
      progress.step(
          "Loading " + table, () -> tables.load(table, parquet.read(molap, table), Map.of()));
    }
    parquet.createViews(stock);
    progress.step("Declaring keys", tables::declareKeys);
    progress.step("Laying out by the keys", () -> tables.layOut(Map.of()));
  }

  /** The engines take turns to go first, since the first warms up code that both use. */
  private static Pair run(
      String name, String sql, SparkSession stock, SparkSession molap, boolean stockFirst) {
    Measurement first = measure(stockFirst ? stock : molap, sql);
    Measurement second = measure(stockFirst ? molap : stock, sql);
    return stockFirst ? new Pair(name, first, second) : new Pair(name, second, first);
  }

  private static Measurement measure(SparkSession spark, String sql) {
    return QueryMeter.measure(spark.sparkContext(), () -> spark.sql(sql));
  }

  private void print(List<Pair> pairs) {
    TextTable table =
        new TextTable(
            List.of(
                "Query",
                "Spark",
                "molap",
                "Speed-up",
                "Spark shuffled",
                "molap shuffled",
                "Containers read",
                "Answers"));
    pairs.forEach(pair -> table.add(row(pair.query(), List.of(pair))));
    table.add(row("Total", pairs));
    table.print(spec.commandLine().getOut());
  }

  private static List<String> row(String label, List<Pair> pairs) {
    double stockSeconds = sum(pairs, pair -> pair.stock().seconds());
    double molapSeconds = sum(pairs, pair -> pair.molap().seconds());
    return List.of(
        label,
        seconds(stockSeconds),
        seconds(molapSeconds),
        times(stockSeconds / molapSeconds),
        bytes(pairs.stream().mapToLong(pair -> pair.stock().shuffledBytes()).sum()),
        bytes(pairs.stream().mapToLong(pair -> pair.molap().shuffledBytes()).sum()),
        count(pairs.stream().mapToLong(pair -> pair.molap().containersRead()).sum()),
        pairs.stream().allMatch(Pair::agrees) ? "agree" : "DIFFER");
  }

  private static double sum(List<Pair> pairs, ToDoubleFunction<Pair> value) {
    return pairs.stream().mapToDouble(value).sum();
  }
}
