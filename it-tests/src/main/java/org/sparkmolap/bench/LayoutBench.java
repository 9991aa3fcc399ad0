package org.sparkmolap.bench;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.sparkmolap.bench.measure.Results;
import org.sparkmolap.bench.measure.Times;
import org.sparkmolap.cli.Sessions;
import org.sparkmolap.cli.TextTable;
import org.sparkmolap.partition.keys.Placements;
import org.sparkmolap.partition.keys.Role;
import org.sparkmolap.phi.layout.Layout;
import org.sparkmolap.phi.layout.LayoutBuilder;
import org.sparkmolap.phi.layout.Request;
import org.sparkmolap.table.Namespace;
import org.sparkmolap.table.Warehouse;
import org.sparkmolap.workload.MolapTables;
import org.sparkmolap.workload.Tpch;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Lays out the key columns of TPC-H, which are all that placing its rows depends on. */
@Command(name = "layout", description = "Repeats the Φ-hash paper's Table 1, or times layouts.")
final class LayoutBench implements Callable<Void> {
  private static final List<String> REPORTED =
      List.of("customer", "part", "partsupp", "orders", "lineitem");

  @Option(names = "--scale", description = "TPC-H's scale; the timing also runs ten times it.")
  private double scale = 0.1;

  @Option(names = "--paper", description = "Counts the rows of a bucket under the paper's method.")
  private boolean paper;

  @Override
  public Void call() throws IOException {
    File folder = Files.createTempDirectory("molap-layout").toFile();
    SparkContext context =
        new SparkContext(Sessions.conf("local[2]").set("spark.sql.shuffle.partitions", "4"));
    try {
      TextTable table = paper ? asInThePaper(context, folder) : timings(context, folder);
      Results.print(table);
    } finally {
      context.stop();
      FileUtils.deleteDirectory(folder);
    }
    return null;
  }

  private TextTable asInThePaper(SparkContext context, File folder) {
    SparkSession spark = Sessions.molap(context, folder.getPath());
    load(spark, new Tpch(scale));
    Namespace namespace =
        new Warehouse(folder.getPath(), context.hadoopConfiguration()).namespace("tpch");
    TextTable table =
        new TextTable(Stream.concat(Stream.of("Buckets"), REPORTED.stream()).toList());
    for (int buckets : List.of(8, 32)) {
      LayoutBuilder builder = new LayoutBuilder(spark, namespace);
      Layout plan = builder.plan(new Request(buckets, "all", null));
      List<Role> roles = Placements.asInThePaper(plan.graph(), buckets).whole(plan.graph().roots());
      Layout layout =
          builder.build(new Layout(plan.request(), plan.graph(), buckets, roles, Map.of()));
      List<String> row = new ArrayList<>(List.of(String.valueOf(buckets)));
      for (String name : REPORTED) {
        long stored = layout.part(name).files().rows();
        row.add(
            String.format(
                Locale.ROOT, "%.1f%%", 100.0 * stored / buckets / plan.graph().table(name).rows()));
      }
      table.add(row);
    }
    return table;
  }

  private TextTable timings(SparkContext context, File folder) {
    TextTable table = new TextTable(List.of("Scale", "Build", "Refresh after 1% more orders"));
    // The first round warms the JVM up.
    for (int round = 0; round < 3; round++) {
      Tpch tpch = new Tpch(round == 2 ? 10 * scale : scale);
      SparkSession spark = Sessions.molap(context, new File(folder, "round" + round).getPath());
      MolapTables tables = load(spark, tpch);
      double build = Times.seconds(() -> tables.layOut(Map.of()));
      long shift = spark.sql("SELECT max(o_orderkey) FROM orders").head().getLong(0);
      spark.sql(
          "INSERT INTO orders SELECT o_orderkey + %d, o_custkey FROM orders WHERE o_orderkey <= %d"
              .formatted(shift, shift / 100));
      spark.sql(
          "INSERT INTO lineitem SELECT l_orderkey + %d, l_partkey, l_suppkey, l_linenumber FROM lineitem WHERE l_orderkey <= %d"
              .formatted(shift, shift / 100));
      double refresh = Times.seconds(() -> tables.layOut(Map.of()));
      if (round > 0) {
        table.add(
            List.of(
                String.valueOf(tpch.scale()),
                TextTable.seconds(build),
                TextTable.seconds(refresh)));
      }
    }
    return table;
  }

  private static MolapTables load(SparkSession spark, Tpch tpch) {
    MolapTables tables = new MolapTables(spark, tpch);
    for (String table : tpch.tables()) {
      Dataset<Row> rows = tpch.generate(spark, table);
      tables.load(table, rows.select(rows.colRegex("`.*(key|linenumber)`")), Map.of());
    }
    tables.declareKeys();
    return tables;
  }
}
