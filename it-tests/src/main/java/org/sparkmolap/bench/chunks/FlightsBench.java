package org.sparkmolap.bench.chunks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.apache.commons.io.FileUtils;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.SparkSessionExtensions;
import org.sparkmolap.bench.measure.Results;
import org.sparkmolap.cli.TextTable;
import org.sparkmolap.workload.Measurement;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import scala.Function1;
import scala.runtime.BoxedUnit;

/** Slices real, skewed data in molap, in Parquet and in a Z-ordered Iceberg table. Needs Linux. */
@Command(name = "flights", description = "Slices of real flights beside Parquet and Iceberg.")
public final class FlightsBench implements Callable<Integer> {
  private static final String DIMENSIONS = "date,origin,destination";
  private static final String THREE_DAYS = "date >= '%1$s' AND date < date'%1$s' + INTERVAL 3 DAYS";

  @Parameters(description = "flights-3m.parquet of the npm package vega-datasets.")
  private String file = "";

  @Option(names = "--sizes", split = ",", description = "Values of container-size.")
  private List<String> sizes = List.of("256k");

  @Option(names = "--runs", description = "The best of so many runs of each query.")
  private int runs = 3;

  private record Slices(String title, List<String> filters) {}

  private record Contender(String title, SparkSession spark, Trial.Stored stored) {}

  @Override
  public Integer call() throws IOException, ReflectiveOperationException {
    TextTable table =
        new TextTable(
            List.of("Slice", "Table", "Size", "Containers read", "At worst", "Bytes read", "Time"));
    try (Trial trial = new Trial()) {
      SparkSession peers = withIceberg(trial);
      // Iceberg looks for a session also where Spark has made none active.
      SparkSession.setDefaultSession(peers);
      peers.read().parquet(file).createOrReplaceTempView("flights");
      Dataset<Row> flights = trial.spark().read().parquet(file);
      List<Contender> contenders = new ArrayList<>();
      contenders.add(parquet(trial, peers));
      contenders.add(iceberg(peers, "Iceberg", 128 << 20));
      contenders.add(iceberg(peers, "Iceberg, 256k row groups", 256 << 10));
      for (String size : sizes) {
        Map<String, String> properties = Map.of("dimensions", DIMENSIONS, "container-size", size);
        contenders.add(
            new Contender("molap " + size, trial.spark(), trial.store(flights, properties)));
      }
      for (Slices slices : slices(peers)) {
        List<Measurement> expected = new ArrayList<>();
        for (Contender contender : contenders) {
          table.add(measure(trial, slices, contender, expected));
        }
      }
      Contender last = contenders.get(contenders.size() - 1);
      table.add(everySlice(trial, "every origin", last, "origin", "origin = '%s'"));
      table.add(everySlice(trial, "every destination", last, "destination", "destination = '%s'"));
      table.add(everySlice(trial, "any three days", last, "date(date)", THREE_DAYS));
    }
    Results.print(table);
    return 0;
  }

  private static List<Slices> slices(SparkSession spark) {
    return List.of(
        new Slices("one origin", airports(spark, "origin")),
        new Slices("one destination", airports(spark, "destination")),
        new Slices(
            "three days",
            List.of("2001-01-10", "2001-02-14", "2001-03-31", "2001-05-05", "2001-06-20").stream()
                .map(THREE_DAYS::formatted)
                .toList()));
  }

  /** Filters for the busiest airport, and for the 2nd, 10th, 30th and 100th. */
  private static List<String> airports(SparkSession spark, String column) {
    List<Row> ranked =
        spark
            .sql("SELECT " + column + " FROM flights GROUP BY 1 ORDER BY count(*) DESC, 1")
            .collectAsList();
    return List.of(0, 1, 9, 29, 99).stream()
        .map(rank -> "%s = '%s'".formatted(column, ranked.get(rank).getString(0)))
        .toList();
  }

  private List<String> measure(
      Trial trial, Slices slices, Contender contender, List<Measurement> expected)
      throws IOException {
    Trial.Stored stored = contender.stored();
    List<Measurement> results = new ArrayList<>();
    long bytes = 0;
    for (String filter : slices.filters()) {
      String sql =
          "SELECT count(*), sum(delay), sum(distance) FROM %s WHERE %s"
              .formatted(stored.name(), filter);
      Measurement best = trial.best(runs, () -> contender.spark().sql(sql));
      long before = bytesReadByProcess();
      contender.spark().sql(sql).collectAsList();
      bytes += bytesReadByProcess() - before;
      if (expected.size() == results.size()) {
        expected.add(best);
      }
      Results.require(
          best.answer().agreesWith(expected.get(results.size()).answer()),
          "the answer to " + sql + " differs from Parquet's");
      results.add(best);
    }
    var shares =
        results.stream()
            .mapToDouble(result -> (double) result.containersRead() / (double) stored.containers())
            .summaryStatistics();
    return List.of(
        slices.title(),
        contender.title(),
        TextTable.bytes(stored.bytes()),
        stored.containers() == 0 ? "-" : Trial.percent(shares.getAverage()),
        stored.containers() == 0 ? "-" : Trial.percent(shares.getMax()),
        TextTable.bytes(bytes / results.size()),
        Math.round(1000 * results.stream().mapToDouble(Measurement::seconds).sum() / results.size())
            + " ms");
  }

  /** Only the containers that are read, but for each value of a column. */
  private static List<String> everySlice(
      Trial trial, String title, Contender molap, String column, String filter) {
    Trial.Stored stored = molap.stored();
    DoubleSummaryStatistics shares =
        molap.spark().table(stored.name()).selectExpr(column).distinct().collectAsList().stream()
            .map(value -> filter.formatted(value.get(0)))
            .map(
                slice ->
                    trial.best(
                        1,
                        () ->
                            molap
                                .spark()
                                .table(stored.name())
                                .where(slice)
                                .selectExpr("sum(delay)")))
            .mapToDouble(result -> (double) result.containersRead() / (double) stored.containers())
            .summaryStatistics();
    return List.of(
        title,
        molap.title(),
        "",
        Trial.percent(shares.getAverage()),
        Trial.percent(shares.getMax()),
        "",
        "");
  }

  /** Each format counts its own reads in its own way, so ask the kernel. */
  private static long bytesReadByProcess() throws IOException {
    return Long.parseLong(Files.readAllLines(Path.of("/proc/self/io")).get(0).split(" ")[1]);
  }

  /** Iceberg is on the class path only with the Maven profile of the peers. */
  @SuppressWarnings("unchecked") // Every extension is such a function.
  private static SparkSession withIceberg(Trial trial) throws ReflectiveOperationException {
    Object extension =
        Class.forName("org.apache.iceberg.spark.extensions.IcebergSparkSessionExtensions")
            .getConstructor()
            .newInstance();
    return SparkSession.builder()
        .sparkContext(trial.spark().sparkContext())
        .withExtensions((Function1<SparkSessionExtensions, BoxedUnit>) extension)
        .config("spark.sql.catalog.ice", "org.apache.iceberg.spark.SparkCatalog")
        .config("spark.sql.catalog.ice.type", "hadoop")
        .config("spark.sql.catalog.ice.warehouse", trial.folder().resolve("ice").toString())
        .create();
  }

  private static Contender parquet(Trial trial, SparkSession spark) {
    Path folder = trial.folder().resolve("parquet");
    spark.table("flights").write().parquet(folder.toString());
    spark.read().parquet(folder.toString()).createOrReplaceTempView("plain");
    return new Contender(
        "Parquet", spark, new Trial.Stored("plain", FileUtils.sizeOf(folder.toFile()), 0, 0));
  }

  private static Contender iceberg(SparkSession spark, String title, int rowGroupBytes) {
    String name = "ice.db.t" + rowGroupBytes;
    spark.sql(
        ("CREATE TABLE %s USING iceberg TBLPROPERTIES ('write.parquet.row-group-size-bytes' = '%d')"
                + " AS SELECT * FROM flights")
            .formatted(name, rowGroupBytes));
    spark.sql(
        ("CALL ice.system.rewrite_data_files(table => '%s', strategy => 'sort',"
                + " sort_order => 'zorder(%s)', options => map('rewrite-all', 'true'))")
            .formatted(name, DIMENSIONS));
    long bytes =
        spark.sql("SELECT sum(file_size_in_bytes) FROM " + name + ".files").first().getLong(0);
    return new Contender(title, spark, new Trial.Stored(name, bytes, 0, 0));
  }
}
