package org.sparkmolap.fuzz;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.util.CharVarcharUtils;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.testing.TestSpark;

/** The rows that each table must hold, in two sessions of stock Spark. None comes from molap. */
final class StockTables {
  /** With these, stock Spark runs nearly every query as one interpreted task. */
  private static final Map<String, String> QUICK =
      Map.of(
          "spark.sql.codegen.wholeStage", "false",
          "spark.sql.codegen.factoryMode", "NO_CODEGEN",
          "spark.sql.adaptive.enabled", "false",
          "spark.sql.autoBroadcastJoinThreshold", "-1",
          "spark.sql.shuffle.partitions", "1",
          "spark.sql.leafNodeDefaultParallelism", "1",
          "spark.sql.maxSinglePartitionBytes", String.valueOf(Long.MAX_VALUE),
          "spark.sql.constraintPropagation.enabled", "false");

  private record Contents(List<Column> columns, List<Row> rows) {
    Dataset<Row> in(SparkSession session) {
      StructType declared = StructType.fromDDL(Column.ddl(columns));
      return session.createDataFrame(
          rows, CharVarcharUtils.replaceCharVarcharWithStringInSchema(declared));
    }
  }

  private final Session inMemory = new Session(TestSpark.stock(), QUICK);
  private final Session onParquet = new Session(TestSpark.stock(), Map.of());
  private final Map<String, Contents> tables = new HashMap<>();
  private final Map<String, Contents> notOnParquet = new HashMap<>();
  private final Map<String, Long> snapshots = new HashMap<>();
  private final Path folder;
  private final ToLongFunction<String> currentSnapshot;
  private int parquetTables;

  StockTables(Path folder, ToLongFunction<String> currentSnapshot) {
    this.folder = folder;
    this.currentSnapshot = currentSnapshot;
  }

  /** The tables as views of rows in memory, under those of the settings that have a meaning. */
  SparkSession inMemory(Settings settings) {
    return inMemory.under(settings.ofMeaning());
  }

  /**
   * The tables in Parquet files, under the very same settings. It is slow, and has the last word.
   */
  SparkSession onParquet(Settings settings) {
    SparkSession spark = onParquet.under(Settings.DEFAULTS);
    notOnParquet.forEach(
        (name, contents) -> {
          String files = folder.resolve("parquet-" + parquetTables++).toString();
          contents.in(spark).write().parquet(files);
          spark.sql("DROP TABLE IF EXISTS " + name);
          spark.sql(
              "CREATE TABLE %s (%s) USING parquet LOCATION '%s'"
                  .formatted(name, Column.ddl(contents.columns()), files));
        });
    notOnParquet.clear();
    return onParquet.under(settings);
  }

  List<Column> columns(String table) {
    return contents(table).columns();
  }

  void create(String table, List<Column> columns) {
    put(table, new Contents(columns, List.of()));
  }

  /** Gives a table the rows of a query, which may read it. */
  void replaceRows(String table, String query) {
    replace(table, columns(table), query);
  }

  void replace(String table, List<Column> columns, String query) {
    put(table, new Contents(columns, inMemory.spark().sql(query).collectAsList()));
  }

  void copy(String from, String to) {
    put(to, contents(from));
  }

  /** Notes, and returns, the id of the snapshot that molap's table is at. */
  long remember(String table, String view) {
    snapshots.put(view, currentSnapshot.applyAsLong(table));
    return snapshotOf(view);
  }

  long snapshotOf(String view) {
    return snapshots.getOrDefault(view, 0L);
  }

  private Contents contents(String table) {
    if (!tables.containsKey(table)) {
      throw new IllegalStateException("No statement has made table " + table);
    }
    return tables.get(table);
  }

  private void put(String table, Contents contents) {
    contents.in(inMemory.spark()).coalesce(1).createOrReplaceTempView(table);
    tables.put(table, contents);
    notOnParquet.put(table, contents);
  }
}
