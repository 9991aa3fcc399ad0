package org.sparkmolap.bench.chunks;

import static org.apache.spark.sql.functions.bit_xor;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.count;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.xxhash64;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.sparkmolap.bench.measure.Times;
import org.sparkmolap.cli.Sessions;
import org.sparkmolap.workload.Measurement;
import org.sparkmolap.workload.QueryMeter;

/** A local Spark and a temporary folder, in which to write tables and time queries on them. */
final class Trial implements AutoCloseable {
  /** A table that was written, and its size on disk. */
  record Stored(String name, long bytes, long containers, double seconds) {}

  private final Path folder = Files.createTempDirectory("molap-bench");
  private final SparkSession spark;
  private int tables;

  Trial() throws IOException {
    SparkConf conf = Sessions.conf("local[*]").set("spark.molap.cache.size", "0");
    this.spark = Sessions.molap(SparkContext.getOrCreate(conf), folder.toString());
    spark.sql("CREATE NAMESPACE db");
  }

  SparkSession spark() {
    return spark;
  }

  Path folder() {
    return folder;
  }

  /** Writes a new molap table with these properties. */
  Stored store(Dataset<Row> rows, Map<String, String> properties) {
    String table = "t" + tables++;
    String name = "molap.db." + table;
    var writer = rows.writeTo(name).using("molap");
    properties.forEach(writer::tableProperty);
    double seconds = Times.seconds(writer::createOrReplace);
    return new Stored(
        name,
        FileUtils.sizeOfDirectory(folder.resolve("db").resolve(table).toFile()),
        spark
            .sql("SELECT coalesce(sum(container_count), 0) FROM " + name + ".files")
            .first()
            .getLong(0),
        seconds);
  }

  /** The fastest of several runs. */
  Measurement best(int runs, Supplier<Dataset<Row>> query) {
    return Stream.generate(() -> QueryMeter.measure(spark.sparkContext(), query))
        .limit(runs)
        .min(Comparator.comparingDouble(Measurement::seconds))
        .orElseThrow();
  }

  /** Reads every value, and gives one row that stands for them all. */
  static Dataset<Row> digest(Dataset<Row> rows) {
    return rows.select(xxhash64(col("*")).as("hash")).agg(count(lit(1)), bit_xor(col("hash")));
  }

  static String percent(double share) {
    return String.format(Locale.ROOT, "%.1f%%", 100 * share);
  }

  @Override
  public void close() throws IOException {
    spark.stop();
    FileUtils.deleteDirectory(folder.toFile());
  }
}
