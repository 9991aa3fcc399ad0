package org.sparkmolap.bench.store;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.execution.QueryExecution;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.bench.Bench;
import org.sparkmolap.bench.measure.Latencies;
import org.sparkmolap.bench.measure.Results;
import org.sparkmolap.bench.measure.Times;
import org.sparkmolap.cli.Sessions;
import org.sparkmolap.cli.TextTable;
import org.sparkmolap.table.Namespace;
import org.sparkmolap.table.Warehouse;
import org.sparkmolap.table.log.CommitLog;
import org.sparkmolap.table.manifest.Manifests;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "metadata",
    description =
        "Measures planning and commits on a table of very many files, and on a layout of many buckets.")
public final class MetadataBench implements Callable<Integer> {
  private static final int FEW_FILES = 10_000;
  private static final int WARM_UP_RUNS = 20;
  private static final int RUNS = 21;
  private static final int APPENDS = 40;
  private static final int BUCKETS = 500;

  @Option(names = "--files", description = "Files of the large table.")
  private int files = 1_000_000;

  @Option(names = "--heap", description = "The whole heap of the driver that plans and appends.")
  private String heap = "256m";

  @Option(names = "--drive", hidden = true)
  private @Nullable Path driven;

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (driven != null) {
      drive(driven);
      return 0;
    }
    Path folder = Files.createTempDirectory("molap-bench");
    try {
      prepare(folder);
      return startDriver(folder).waitFor();
    } finally {
      FileUtils.deleteDirectory(folder.toFile());
    }
  }

  private void prepare(Path folder) throws IOException {
    try (SparkSession spark =
        Sessions.molap(SparkContext.getOrCreate(Sessions.conf("local[2]")), folder.toString())) {
      spark.sql("CREATE TABLE model CLUSTER BY (day) AS " + WideRows.query(10_000));
      Namespace tables =
          new Warehouse(folder.toString(), spark.sparkContext().hadoopConfiguration())
              .namespace(Namespace.DEFAULT);
      for (int count : List.of(FEW_FILES, files)) {
        GeneratedTable.fill(tables.table(name(count, 0)), tables.table("model").current(), count);
      }
      TextTable report =
          new TextTable(
              List.of(
                  "A layout of " + BUCKETS + " buckets",
                  "Metadata of the build",
                  "Of a refresh for one row",
                  "The build against it"));
      report.add(
          layout(
              spark,
              folder,
              "narrow",
              "SELECT id, id % 50000 AS customer, id % 365 AS day, id % 999 AS total FROM range(100000)"));
      report.add(layout(spark, folder, "wide", WideRows.query(100_000)));
      Results.print(report);
    }
  }

  /** Customers of three columns, and their orders. */
  private static List<String> layout(
      SparkSession spark, Path folder, String namespace, String orders) {
    List.of(
            "CREATE NAMESPACE " + namespace,
            "USE " + namespace,
            "CREATE TABLE customers AS SELECT id, concat('name ', id) AS name, id % 7 AS segment FROM range(50000)",
            "CREATE TABLE orders AS " + orders,
            "ALTER TABLE customers ADD PRIMARY KEY (id)",
            "ALTER TABLE orders ADD FOREIGN KEY (customer) REFERENCES customers (id)",
            "CALL system.phi_partition('"
                + namespace
                + "', buckets => "
                + BUCKETS
                + ", placements => 'customers')")
        .forEach(spark::sql);
    Path layout = folder.resolve(namespace).resolve("_phi");
    long build = metadataBytes(layout);
    spark.sql("INSERT INTO orders SELECT * FROM orders LIMIT 1");
    spark.sql("CALL system.phi_partition('" + namespace + "')");
    long refresh = metadataBytes(layout) - build;
    return List.of(
        "Orders of " + spark.table("orders").columns().length + " columns",
        TextTable.bytes(build),
        TextTable.bytes(refresh),
        TextTable.times((double) build / (double) refresh));
  }

  private Process startDriver(Path folder) throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString()));
    command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
    // Spark refuses so small a heap unless it is told to reserve less.
    command.addAll(List.of("-Xmx" + heap, "-Dspark.testing.reservedMemory=" + (100 << 20)));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Bench.class.getName()));
    command.addAll(
        List.of(
            "metadata",
            "--files",
            Integer.toString(files),
            "--heap",
            heap,
            "--drive",
            folder.toString()));
    return new ProcessBuilder(command).inheritIO().start();
  }

  private void drive(Path folder) throws IOException {
    try (SparkSession spark =
        Sessions.molap(SparkContext.getOrCreate(Sessions.conf("local[2]")), folder.toString())) {
      Path tables = folder.resolve(Namespace.DEFAULT);
      List<Integer> counts = List.of(FEW_FILES, files);
      double[][] seconds = new double[counts.size()][RUNS];
      for (int run = 1; run <= WARM_UP_RUNS + RUNS; run++) {
        for (int i = 0; i < counts.size(); i++) {
          // No cache knows the table under its new name.
          String table = name(counts.get(i), run);
          Files.move(tables.resolve(name(counts.get(i), run - 1)), tables.resolve(table));
          seconds[i][run % RUNS] = plan(spark, table, run);
        }
      }
      TextTable report =
          new TextTable(
              List.of(
                  "Files",
                  "Bytes for each column of each",
                  "Cold plan of a slice",
                  "Most metadata of " + APPENDS + " appends",
                  "Heap"));
      for (int i = 0; i < counts.size(); i++) {
        String table = name(counts.get(i), WARM_UP_RUNS + RUNS);
        double each =
            (double) metadataBytes(tables.resolve(table)) / counts.get(i) / WideRows.COLUMNS;
        long most = 0;
        for (int append = 0; append < APPENDS; append++) {
          long before = metadataBytes(tables.resolve(table));
          spark.sql("INSERT INTO " + table + " SELECT * FROM model LIMIT 1");
          most = Math.max(most, metadataBytes(tables.resolve(table)) - before);
        }
        report.add(
            List.of(
                TextTable.count(counts.get(i)),
                TextTable.count(Math.round(each)),
                Latencies.millis(1000 * Times.median(seconds[i])),
                TextTable.bytes(most),
                heap));
      }
      Results.print(report);
    }
  }

  private static double plan(SparkSession spark, String table, int day) {
    Times.Timed<QueryExecution> planned =
        Times.of(
            () -> {
              QueryExecution query =
                  spark
                      .sql("SELECT c4, c25, c47 FROM " + table + " WHERE day = " + day)
                      .queryExecution();
              query.toRdd().partitions();
              return query;
            });
    Results.require(
        planned
            .result()
            .executedPlan()
            .toString()
            .contains("Files: " + GeneratedTable.FILES_EACH_DAY + " of"),
        "the slice has other files than its day's");
    return planned.seconds();
  }

  private static String name(int files, int run) {
    return "t" + files + "_" + run;
  }

  private static long metadataBytes(Path root) {
    return Stream.of(CommitLog.FOLDER, Manifests.FOLDER)
        .mapToLong(part -> FileUtils.sizeOfDirectory(root.resolve(part).toFile()))
        .sum();
  }
}
