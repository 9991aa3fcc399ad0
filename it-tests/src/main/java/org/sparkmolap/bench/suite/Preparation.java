package org.sparkmolap.bench.suite;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.io.FileUtils;
import org.apache.spark.sql.SparkSession;
import org.sparkmolap.cli.Progress;
import org.sparkmolap.cli.Sessions;
import org.sparkmolap.workload.MolapTables;
import org.sparkmolap.workload.ParquetTables;

/**
 * Generates, loads and lays out a suite's tables. A step is skipped if it was last done with the
 * same arguments.
 *
 * @param properties the properties of every table; empty if no warehouse is wanted
 * @param layout the arguments of {@code phi_partition}; empty if no layout is wanted
 */
record Preparation(
    Suite suite, Optional<Map<String, String>> properties, Optional<Map<String, String>> layout) {
  static final String LOAD = "load";
  static final String LAYOUT = "layout";

  /** A finished step, and the size of the warehouse after it. */
  record Done(Map<String, String> arguments, double seconds, long warehouseBytes) {}

  boolean isNeeded() throws IOException {
    return !suite.parquet().missing().isEmpty()
        || (properties.isPresent() && !(isDone(LOAD, properties) && isDone(LAYOUT, layout)));
  }

  void run(PrintWriter log) throws IOException {
    try (SparkSession spark = suite.startMolap()) {
      Progress progress = new Progress(spark.sparkContext(), log);
      ParquetTables parquet = suite.parquet();
      SparkSession stock = Sessions.stock(spark.sparkContext());
      for (String table : parquet.missing()) {
        progress.step("Generating " + table, () -> parquet.generate(stock, table));
      }
      if (properties.isPresent() && !isDone(LOAD, properties)) {
        load(spark, properties.get(), progress);
      }
      if (properties.isPresent() && !isDone(LAYOUT, layout)) {
        layOut(new MolapTables(spark, suite.workload()), progress);
      }
    }
  }

  private void load(SparkSession spark, Map<String, String> properties, Progress progress)
      throws IOException {
    suite.forget(LOAD);
    suite.forget(LAYOUT);
    FileUtils.deleteDirectory(suite.warehouse().toFile());
    MolapTables tables = new MolapTables(spark, suite.workload());
    double seconds = 0;
    for (String table : suite.workload().tables()) {
      seconds +=
          progress.step(
              "Loading " + table,
              () -> tables.load(table, suite.parquet().read(spark, table), properties));
    }
    seconds += progress.step("Declaring keys", tables::declareKeys);
    done(LOAD, properties, seconds);
  }

  private void layOut(MolapTables tables, Progress progress) throws IOException {
    suite.forget(LAYOUT);
    // An older layout's files would count toward the size on disk.
    FileUtils.deleteDirectory(
        suite.warehouse().resolve(suite.workload().name()).resolve("_phi").toFile());
    if (layout.isPresent()) {
      double seconds =
          progress.step("Laying out", () -> tables.layOut(layout.get()).show(1000, false));
      done(LAYOUT, layout.get(), seconds);
    }
  }

  private boolean isDone(String step, Optional<Map<String, String>> arguments) throws IOException {
    return Files.exists(suite.warehouse())
        && suite.saved(step, Done.class).map(Done::arguments).equals(arguments);
  }

  private void done(String step, Map<String, String> arguments, double seconds) throws IOException {
    long bytes = FileUtils.sizeOfDirectory(suite.warehouse().toFile());
    suite.save(step, new Done(arguments, seconds, bytes));
  }
}
