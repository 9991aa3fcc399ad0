package org.sparkmolap.bench.suite;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.Literal$;
import org.sparkmolap.bench.measure.Results;
import org.sparkmolap.bench.measure.Times;
import org.sparkmolap.bench.suite.OrderChanges.Change;
import org.sparkmolap.cli.Sessions;
import org.sparkmolap.cli.TextTable;

/**
 * Times DELETE and MERGE on tables with no derived data, beside Delta and Iceberg with deletion
 * vectors.
 */
record PeerChanges(Suite suite, SparkContext context, OrderChanges changes, Path folder) {
  private static final List<String> TABLES = List.of("orders", "lineitem");
  private static final List<Change> TIMED = List.of(Change.DELETE, Change.MERGE);

  /** The formats take turns. Each time is the median of the rounds. */
  TextTable run(int rounds) throws IOException {
    Map<String, SparkSession> formats = new LinkedHashMap<>();
    formats.put("molap", molap());
    formats.put(
        "Delta",
        load(
            "delta",
            "io.delta.sql.DeltaSparkSessionExtension",
            Map.of(
                "spark.sql.catalog.spark_catalog",
                "org.apache.spark.sql.delta.catalog.DeltaCatalog"),
            Map.of("delta.enableDeletionVectors", "true")));
    formats.put(
        "Iceberg",
        load(
            "iceberg",
            "org.apache.iceberg.spark.extensions.IcebergSparkSessionExtensions",
            Map.of(
                "spark.sql.catalog.ice",
                "org.apache.iceberg.spark.SparkCatalog",
                "spark.sql.catalog.ice.type",
                "hadoop",
                "spark.sql.catalog.ice.warehouse",
                folder.resolve("iceberg").toString(),
                "spark.sql.defaultCatalog",
                "ice"),
            Map.of(
                "format-version",
                "3",
                "write.delete.mode",
                "merge-on-read",
                "write.merge.mode",
                "merge-on-read")));
    Map<String, double[][]> seconds = new HashMap<>();
    for (int round = 0; round < rounds; round++) {
      for (Change change : TIMED) {
        for (Map.Entry<String, SparkSession> format : formats.entrySet()) {
          SparkSession spark = format.getValue();
          SparkSession.setActiveSession(spark);
          List<String> statements = changes.statements(spark, change, round);
          seconds
                  .computeIfAbsent(format.getKey(), first -> new double[TIMED.size()][rounds])[
                  TIMED.indexOf(change)][round] =
              Times.seconds(() -> statements.forEach(spark::sql));
        }
      }
    }
    SparkSession stock = Sessions.stock(context);
    changes.createViews(stock, 0, rounds, rounds);
    List<Row> expected = checksums(stock);
    TextTable table = new TextTable(List.of("With no layout", "DELETE s", "MERGE s"));
    formats.forEach(
        (name, spark) -> {
          Results.requireEqual(name, checksums(spark), expected);
          table.add(
              Stream.concat(
                      Stream.of(name),
                      Stream.of(requireNonNull(seconds.get(name)))
                          .map(times -> LivingBench.number(Times.median(times))))
                  .toList());
        });
    return table;
  }

  private SparkSession molap() throws IOException {
    String namespace = suite.workload().name();
    for (String table : TABLES) {
      FileUtils.copyDirectory(
          suite.warehouse().resolve(namespace).resolve(table).toFile(),
          folder.resolve("molap").resolve(namespace).resolve(table).toFile());
    }
    SparkSession spark = Sessions.molap(context, folder.resolve("molap").toString());
    spark.sql("USE " + namespace);
    return spark;
  }

  private SparkSession load(
      String format,
      String extension,
      Map<String, String> settings,
      Map<String, String> properties) {
    SparkSession.Builder builder =
        SparkSession.builder().sparkContext(context).withExtensions(Sessions.extension(extension));
    settings.forEach(builder::config);
    SparkSession spark = builder.create();
    SparkSession.setActiveSession(spark);
    spark.sql(
        "CREATE NAMESPACE db"
            + (format.equals("delta")
                ? " LOCATION " + Literal$.MODULE$.apply(folder.resolve(format).toString()).sql()
                : ""));
    spark.sql("USE db");
    for (String table : TABLES) {
      var writer = suite.parquet().read(spark, table).writeTo(table).using(format);
      properties.forEach(writer::tableProperty);
      writer.createOrReplace();
    }
    return spark;
  }

  private static List<Row> checksums(SparkSession spark) {
    SparkSession.setActiveSession(spark);
    return List.of(
        spark
            .sql("SELECT count(*), sum(hash(o_orderkey, o_totalprice, o_orderstatus)) FROM orders")
            .head(),
        spark.sql("SELECT count(*), sum(hash(l_orderkey, l_linenumber)) FROM lineitem").head());
  }
}
