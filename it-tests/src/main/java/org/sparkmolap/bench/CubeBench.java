package org.sparkmolap.bench;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.Callable;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.sparkmolap.bench.measure.Results;
import org.sparkmolap.bench.measure.Times;
import org.sparkmolap.cli.Sessions;
import org.sparkmolap.cli.TextTable;
import org.sparkmolap.workload.ParquetTables;
import org.sparkmolap.workload.Tpch;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** A cube on TPC-H's lineitem: its build, queries that it answers, and a refresh. */
@Command(
    name = "cube",
    description = "Building, querying and refreshing a cube, beside Spark and DuckDB.")
final class CubeBench implements Callable<Integer> {
  private static final List<String> QUERIES =
      List.of(
          """
          SELECT l_returnflag, l_linestatus, sum(l_quantity), sum(l_extendedprice), avg(l_extendedprice),
                 avg(l_quantity), count(*)
          FROM lineitem GROUP BY l_returnflag, l_linestatus ORDER BY l_returnflag, l_linestatus""",
          """
          SELECT l_shipmode, year(l_shipdate), sum(l_extendedprice)
          FROM lineitem WHERE l_linenumber <= 3 GROUP BY ROLLUP(l_shipmode, year(l_shipdate))""",
          "SELECT l_shipmode, sum(l_quantity), count(*) FROM lineitem GROUP BY l_shipmode");

  enum Part {
    BUILD,
    QUERIES,
    REFRESH
  }

  @Option(names = "--scale", description = "TPC-H's scale factor.")
  private BigDecimal scale = BigDecimal.ONE;

  @Option(names = "--parts", split = ",", description = "Any of build, queries and refresh.")
  private List<Part> parts = List.of(Part.BUILD, Part.QUERIES);

  @Option(names = "--dimensions", split = ";", description = "Of the cube, between semicolons.")
  private List<String> dimensions =
      List.of(
          "l_returnflag",
          "l_linestatus",
          "l_shipmode",
          "l_shipinstruct",
          "l_linenumber",
          "year(l_shipdate)");

  @Option(names = "--measures", split = ";", description = "Of the cube, between semicolons.")
  private List<String> measures = List.of("sum(l_quantity)", "sum(l_extendedprice)", "count(*)");

  @Option(names = "--no-group-by-cube", description = "Skip the peers' builds, which take long.")
  private boolean noGroupByCube;

  private final TextTable report =
      new TextTable(List.of("What", "molap", "Spark", "Ratio", "DuckDB", "Ratio"));

  @Override
  public Integer call() throws IOException, SQLException {
    Path data = Path.of(System.getProperty("java.io.tmpdir"), "tpch", "sf" + scale);
    ParquetTables parquet = new ParquetTables(new Tpch(scale.doubleValue()), data);
    SparkContext context = new SparkContext(Sessions.conf("local[*]"));
    try (Connection duckDb = DriverManager.getConnection("jdbc:duckdb:");
        Statement duck = duckDb.createStatement()) {
      SparkSession stock = Sessions.stock(context);
      if (parquet.missing().contains("lineitem")) {
        parquet.generate(stock, "lineitem");
      }
      parquet.read(stock, "lineitem").createOrReplaceTempView("lineitem");
      String files = data.resolve("lineitem").resolve("*.parquet").toString().replace("'", "''");
      duck.execute("CREATE VIEW lineitem AS FROM read_parquet('" + files + "')");
      SparkSession molap = Sessions.molap(context, data + "-cube");
      load(molap, parquet.read(molap, "lineitem"));

      build(molap); // to warm the JVM
      double build = build(molap);
      if (parts.contains(Part.BUILD)) {
        compareBuilds(build, molap, stock, duck);
      }
      for (int q = 0; parts.contains(Part.QUERIES) && q < QUERIES.size(); q++) {
        compareQuery(q, molap, stock, duck);
      }
      if (!parts.equals(List.of(Part.REFRESH))) {
        Results.print(report);
      }
      if (parts.contains(Part.REFRESH)) {
        refresh(build, molap, parquet.read(molap, "lineitem"));
      }
      return 0;
    } finally {
      context.stop();
    }
  }

  /** Loads the table the first time. Later it takes back the rows that a refresh added. */
  private static void load(SparkSession molap, Dataset<Row> lineitem) {
    molap.sql("CREATE NAMESPACE IF NOT EXISTS db");
    molap.sql("USE db");
    if (molap.catalog().tableExists("lineitem")) {
      molap.sql("CALL system.rollback_to_snapshot('db.lineitem', 1)");
    } else {
      lineitem.write().format("molap").saveAsTable("lineitem");
    }
  }

  private double build(SparkSession molap) {
    if (!molap.table("db.lineitem.cubes").isEmpty()) {
      molap.sql("CALL system.drop_cube('db.lineitem', 'c')");
    }
    String call =
        "CALL system.create_cube('db.lineitem', 'c', %s, %s)"
            .formatted(array(dimensions), array(measures));
    return Times.seconds(() -> molap.sql(call));
  }

  private void compareBuilds(double build, SparkSession molap, SparkSession stock, Statement duck)
      throws SQLException {
    long cells = cells(molap);
    String what = "Build of " + TextTable.count(cells) + " cells";
    if (noGroupByCube) {
      report.add(List.of(what, TextTable.seconds(build), "-", "-", "-", "-"));
      return;
    }
    String sql =
        "SELECT %1$s, %2$s FROM lineitem GROUP BY CUBE(%1$s)"
            .formatted(String.join(", ", dimensions), String.join(", ", measures));
    double spark =
        Times.seconds(
            () ->
                Results.require(
                    stock.sql(sql).collectAsList().size() == cells, "Spark has other cells"));
    add(what, build, spark, Times.seconds(() -> drain(duck, sql)));
  }

  private void compareQuery(int number, SparkSession molap, SparkSession stock, Statement duck)
      throws SQLException {
    String sql = QUERIES.get(number);
    Results.require(
        molap.sql(sql).queryExecution().executedPlan().toString().contains("MolapCube"),
        "the cube is not used");
    Results.require(
        Set.copyOf(molap.sql(sql).collectAsList())
            .equals(Set.copyOf(stock.sql(sql).collectAsList())),
        "the answers differ");
    add(
        "Query " + (number + 1),
        Times.medianSeconds(31, () -> molap.sql(sql).collectAsList()),
        Times.medianSeconds(3, () -> stock.sql(sql).collectAsList()),
        Times.medianSeconds(3, () -> drain(duck, sql)));
  }

  private void refresh(double build, SparkSession molap, Dataset<Row> lineitem) {
    long cells = cells(molap);
    lineitem.limit(Math.toIntExact(lineitem.count() / 100)).write().insertInto("lineitem");
    double refresh = Times.seconds(() -> molap.sql("CALL system.refresh_cube('db.lineitem', 'c')"));
    System.out.printf(
        Locale.ROOT,
        "Build of %,d cells: %.2f s. Refresh after 1%% more facts: %.2f s, or %.3f of the build.%n",
        cells,
        build,
        refresh,
        refresh / build);
  }

  private void add(String what, double molap, double spark, double duckDb) {
    report.add(
        List.of(
            what,
            String.format(Locale.ROOT, "%.3f s", molap),
            TextTable.seconds(spark),
            TextTable.times(spark / molap),
            TextTable.seconds(duckDb),
            TextTable.times(duckDb / molap)));
  }

  private static long cells(SparkSession molap) {
    return molap.table("db.lineitem.cubes").select("cells").head().getLong(0);
  }

  private static void drain(Statement duck, String sql) throws SQLException {
    try (ResultSet rows = duck.executeQuery(sql)) {
      while (rows.next()) {
        rows.getObject(1);
      }
    }
  }

  private static String array(List<String> items) {
    return items.stream()
        .map(item -> "'" + item.replace("'", "\\'") + "'")
        .collect(joining(", ", "array(", ")"));
  }
}
