package org.sparkmolap.bench.suite;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.util.QuotingUtils;
import org.sparkmolap.bench.measure.Results;
import org.sparkmolap.bench.measure.Times;
import org.sparkmolap.cli.Sessions;
import org.sparkmolap.cli.TextTable;
import org.sparkmolap.workload.ParquetTables;
import org.sparkmolap.workload.Tpch;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** What mirrors cost to keep, and what they cost queries that have none. */
@Command(
    name = "mirrors",
    description = "A mirror's refresh against its first build, and planning beside many mirrors.")
public final class MirrorsBench implements Callable<Integer> {
  private static final int PLANS = 400;

  @Option(names = "--scale", description = "TPC-H's scale factor; its items are mirrored.")
  private BigDecimal scale = BigDecimal.ONE;

  @Option(
      names = "--mirrors",
      description = "How many mirrors the catalog has while other queries are planned.")
  private int mirrors = 1000;

  @Override
  public Integer call() throws IOException {
    Tpch tpch = new Tpch(scale.doubleValue());
    ParquetTables parquet =
        new ParquetTables(
            tpch,
            Path.of(
                System.getProperty("java.io.tmpdir"), tpch.name(), "sf" + scale.toPlainString()));
    Path folder = Files.createTempDirectory("molap-bench");
    try (SparkSession spark =
        Sessions.molap(
            new SparkContext(Sessions.conf("local[2]")), folder.resolve("warehouse").toString())) {
      if (parquet.missing().contains("lineitem")) {
        parquet.generate(spark, "lineitem");
      }
      Results.print(planning(spark, folder));
      Results.print(refreshing(spark, parquet, folder.resolve("items")));
    } finally {
      FileUtils.deleteDirectory(folder.toFile());
    }
    return 0;
  }

  private static TextTable refreshing(SparkSession spark, ParquetTables parquet, Path items)
      throws IOException {
    FileUtils.copyDirectory(parquet.folder().resolve("lineitem").toFile(), items.toFile());
    double build =
        Times.seconds(
            () ->
                spark.sql(
                    "CALL system.mirror(:source, 'db.items')",
                    Map.<String, Object>of("source", name(items))));
    parquet
        .read(Sessions.stock(spark.sparkContext()), "lineitem")
        .sample(0.01, 1)
        .write()
        .mode("append")
        .parquet(items.toString());
    Times.Timed<Row> refresh = Times.of(() -> spark.sql("CALL system.refresh('db')").first());
    Results.requireEqual("the refresh", refresh.result().getAs("action"), "extended");
    Results.requireEqual(
        "the rows",
        spark.table("db.items").count(),
        Sessions.stock(spark.sparkContext()).read().parquet(items.toString()).count());
    TextTable table =
        new TextTable(List.of("First build, s", "Refresh for 1% more rows, s", "Ratio"));
    table.add(
        Stream.of(build, refresh.seconds(), refresh.seconds() / build)
            .map(LivingBench::number)
            .toList());
    return table;
  }

  /** The sessions take turns, so that all meet the same machine. */
  private TextTable planning(SparkSession spark, Path folder) throws IOException {
    Path first = folder.resolve("unmirrored");
    spark.range(0, 10, 1, 1).write().parquet(first.toString());
    for (int i = 0; i < mirrors; i++) {
      FileUtils.copyDirectory(first.toFile(), folder.resolve("lake").resolve("t" + i).toFile());
    }
    Results.requireEqual(
        "the mirrors",
        spark
            .sql(
                "CALL system.mirror_namespace(:source, 'many')",
                Map.<String, Object>of("source", name(folder.resolve("lake"))))
            .where("problem IS NULL")
            .count(),
        (long) mirrors);
    SparkSession off = Sessions.molap(spark.sparkContext(), folder.resolve("warehouse").toString());
    off.conf().set("spark.molap.mirror.enabled", "false");
    List<SparkSession> sessions = List.of(off, spark);
    sessions.forEach(
        session -> session.read().parquet(first.toString()).createOrReplaceTempView("t"));
    double[][] seconds = new double[sessions.size()][PLANS];
    for (int run = 0; run < PLANS; run++) {
      for (int turn = 0; turn < sessions.size(); turn++) {
        int side = (run + turn) % sessions.size();
        seconds[side][run] =
            Times.seconds(
                () ->
                    sessions
                        .get(side)
                        .sql(
                            "SELECT a.id, count(*) FROM t a JOIN t b ON a.id = b.id WHERE b.id > 3 GROUP BY a.id")
                        .queryExecution()
                        .executedPlan());
      }
    }
    TextTable table =
        new TextTable(
            List.of(
                "Planning with mirrors off, ms", "Beside " + mirrors + " mirrors, ms", "Ratio"));
    table.add(
        Stream.of(
                1000 * Times.median(seconds[0]),
                1000 * Times.median(seconds[1]),
                Times.median(seconds[1]) / Times.median(seconds[0]))
            .map(LivingBench::number)
            .toList());
    return table;
  }

  private static String name(Path folder) {
    return "parquet." + QuotingUtils.quoteIdentifier(folder.toString());
  }
}
