package org.sparkmolap.bench.suite;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Map.entry;
import static org.apache.spark.sql.functions.col;

import com.google.common.collect.Iterators;
import com.google.common.io.Resources;
import io.trino.tpcds.Results;
import io.trino.tpcds.Session;
import io.trino.tpcds.Table;
import io.trino.tpcds.column.Column;
import io.trino.tpcds.column.ColumnType;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URL;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.workload.Keys;
import org.sparkmolap.workload.Workload;

/** TPC-DS, or some of its tables, with the 103 queries that Spark's own tests run. */
public record Tpcds(double scale, List<String> tables) implements Workload {
  /** Every other table's key is its first column. */
  private static final Map<String, String> COMPOSITE_KEYS =
      Map.of(
          "store_sales", "ss_item_sk, ss_ticket_number",
          "store_returns", "sr_item_sk, sr_ticket_number",
          "catalog_sales", "cs_item_sk, cs_order_number",
          "catalog_returns", "cr_item_sk, cr_order_number",
          "web_sales", "ws_item_sk, ws_order_number",
          "web_returns", "wr_item_sk, wr_order_number",
          "inventory", "inv_date_sk, inv_item_sk, inv_warehouse_sk");

  /** A foreign key's name ends in a word for its parent. */
  private static final Map<String, String> PARENTS =
      Map.ofEntries(
          entry("_date_sk", "date_dim"),
          entry("_time_sk", "time_dim"),
          entry("_item_sk", "item"),
          entry("_customer_sk", "customer"),
          entry("_cdemo_sk", "customer_demographics"),
          entry("_hdemo_sk", "household_demographics"),
          entry("_addr_sk", "customer_address"),
          entry("_store_sk", "store"),
          entry("_promo_sk", "promotion"),
          entry("_call_center_sk", "call_center"),
          entry("_catalog_page_sk", "catalog_page"),
          entry("_ship_mode_sk", "ship_mode"),
          entry("_warehouse_sk", "warehouse"),
          entry("_reason_sk", "reason"),
          entry("_web_page_sk", "web_page"),
          entry("_web_site_sk", "web_site"),
          entry("_income_band_sk", "income_band"));

  public Tpcds(double scale) {
    this(
        scale,
        Table.getBaseTables().stream()
            .filter(table -> table != Table.DBGEN_VERSION)
            .map(Table::getName)
            .toList());
  }

  @Override
  public String name() {
    return "tpcds";
  }

  @Override
  public Dataset<Row> generate(SparkSession spark, String table) {
    StructType texts = new StructType();
    for (Column column : columns(table)) {
      texts = texts.add(name(column), DataTypes.StringType);
    }
    int parts = 2 * (int) Math.ceil(scale);
    double size = scale;
    JavaRDD<Row> rows =
        JavaSparkContext.fromSparkContext(spark.sparkContext())
            .parallelize(IntStream.rangeClosed(1, parts).boxed().toList(), parts)
            .flatMap(part -> rows(table, size, part, parts));
    return spark
        .createDataFrame(rows, texts)
        .select(
            Stream.of(columns(table))
                .map(column -> col(name(column)).cast(type(column.getType())))
                .toArray(org.apache.spark.sql.Column[]::new));
  }

  @Override
  public List<String> keyStatements() {
    Keys keys = new Keys();
    tables.forEach(table -> keys.primary(table, primaryKey(table)));
    for (String table : tables) {
      for (Column column : columns(table)) {
        PARENTS.forEach(
            (ending, parent) -> {
              if (name(column).endsWith(ending)
                  && !parent.equals(table)
                  && tables.contains(parent)) {
                keys.foreign(table, name(column), parent);
              }
            });
      }
      String sales = table.replace("_returns", "_sales");
      if (!sales.equals(table) && tables.contains(sales)) {
        keys.foreign(table, primaryKey(table), sales);
      }
    }
    return keys.statements();
  }

  @Override
  public Map<String, String> queries() {
    Map<String, String> queries = new LinkedHashMap<>();
    for (int number = 1; number <= 99; number++) {
      for (String name : List.of("q" + number, "q" + number + "a", "q" + number + "b")) {
        URL text = Tpcds.class.getResource("/tpcds/" + name + ".sql");
        if (text != null) {
          queries.put(name, read(text));
        }
      }
    }
    return queries;
  }

  private static String read(URL text) {
    try {
      return Resources.toString(text, UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Iterator<Row> rows(String name, double scale, int part, int parts) {
    Table table = Table.getTable(name);
    Session session =
        Session.getDefaultSession()
            .withScale(scale)
            .withTable(table)
            .withParallelism(parts)
            .withChunkNumber(part);
    return Iterators.transform(
        Results.constructResults(table, session).iterator(),
        rowAndChildren -> RowFactory.create(rowAndChildren.get(0).toArray()));
  }

  private static String primaryKey(String table) {
    return COMPOSITE_KEYS.getOrDefault(table, name(columns(table)[0]));
  }

  private static Column[] columns(String table) {
    return Table.getTable(table).getColumns();
  }

  /** The queries know one column by its name in an older edition of the specification. */
  private static String name(Column column) {
    return column.getName().replace("c_last_review_date_sk", "c_last_review_date");
  }

  private static DataType type(ColumnType type) {
    return switch (type.getBase()) {
      case IDENTIFIER -> DataTypes.LongType;
      case INTEGER -> DataTypes.IntegerType;
      case DATE -> DataTypes.DateType;
      case DECIMAL ->
          DataTypes.createDecimalType(
              type.getPrecision().orElseThrow(), type.getScale().orElseThrow());
      case CHAR, VARCHAR, TIME -> DataTypes.StringType;
    };
  }
}
