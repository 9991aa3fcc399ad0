package org.sparkmolap.bench.suite;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.when;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.sparkmolap.workload.ParquetTables;

/**
 * Rounds of changes to TPC-H's orders and items. In each, 0.1% of the orders come and 0.1% go, with
 * their items, as in the specification's refresh functions, and a MERGE changes 1% of the orders. A
 * hash chooses them, so they lie in all files.
 */
record OrderChanges(ParquetTables parquet, Path folder) {
  /** A round's changes, in their order. */
  enum Change {
    INSERT,
    DELETE,
    MERGE
  }

  static final int MOST_ROUNDS = 90;

  /** The generator uses only the first eight of each 32 keys. */
  private static final int UNUSED_KEYS = 8;

  private static final Map<String, String> KEYS =
      new TreeMap<>(Map.of("orders", "o_orderkey", "lineitem", "l_orderkey"));
  private static final String ROUND = "round";

  /** Writes what the rounds read, so that no statement's time includes making it. */
  void prepare(SparkSession stock, int rounds) {
    KEYS.forEach((table, key) -> store(arriving(stock, table), rounds, table));
    store(
        parquet
            .read(stock, "orders")
            .withColumn(ROUND, goesIn("o_orderkey"))
            .select("o_orderkey", ROUND),
        rounds,
        "gone");
    store(
        changed(parquet.read(stock, "orders").withColumn(ROUND, mergedIn()), lit(true)),
        rounds,
        "merged");
  }

  /**
   * The statements of one change, for tables of the session's current namespace. A DELETE lists its
   * keys: Delta's takes no subquery.
   */
  List<String> statements(SparkSession spark, Change change, int round) {
    return switch (change) {
      case INSERT ->
          Stream.of("orders", "lineitem")
              .map(
                  table ->
                      "INSERT INTO %s SELECT * FROM %s".formatted(table, view(spark, table, round)))
              .toList();
      case DELETE -> {
        String keys =
            spark.table(view(spark, "gone", round)).collectAsList().stream()
                .map(row -> Long.toString(row.getLong(0)))
                .collect(joining(", "));
        yield KEYS.entrySet().stream()
            .map(
                table ->
                    "DELETE FROM %s WHERE %s IN (%s)"
                        .formatted(table.getKey(), table.getValue(), keys))
            .toList();
      }
      case MERGE ->
          List.of(
              "MERGE INTO orders o USING %s n ON o.o_orderkey = n.o_orderkey WHEN MATCHED THEN UPDATE SET * WHEN NOT MATCHED THEN INSERT *"
                  .formatted(view(spark, "merged", round)));
    };
  }

  /** Gives stock Spark views of the tables as they must be after so many of each change. */
  void createViews(SparkSession stock, int inserts, int deletes, int merges) {
    parquet.createViews(stock);
    KEYS.forEach(
        (table, key) -> {
          Dataset<Row> left = parquet.read(stock, table).where(goesIn(key).geq(deletes));
          Dataset<Row> arrived =
              stock
                  .read()
                  .parquet(folder.resolve(table).toString())
                  .where(col(ROUND).lt(inserts))
                  .drop(ROUND);
          (table.equals("orders") ? changed(left, mergedIn().lt(merges)) : left)
              .union(arrived)
              .createOrReplaceTempView(table);
        });
  }

  /** Copies of old rows under new keys. */
  private Dataset<Row> arriving(SparkSession stock, String table) {
    String key = requireNonNull(KEYS.get(table));
    return parquet
        .read(stock, table)
        .withColumn(ROUND, functions.pmod(functions.hash(col(key), lit(1)), lit(1000)))
        .withColumn(key, col(key).plus(UNUSED_KEYS));
  }

  private static Column goesIn(String key) {
    return functions.pmod(functions.hash(col(key), lit(2)), lit(1000));
  }

  /**
   * Never for an order that may go. Each round has a ninetieth of the others, which is 1% of all.
   */
  private static Column mergedIn() {
    return when(
            goesIn("o_orderkey").geq(MOST_ROUNDS),
            functions.pmod(functions.hash(col("o_orderkey"), lit(3)), lit(MOST_ROUNDS)))
        .otherwise(Integer.MAX_VALUE);
  }

  private static Dataset<Row> changed(Dataset<Row> orders, Column which) {
    Column price = col("o_totalprice");
    return orders
        .withColumn(
            "o_totalprice",
            when(which, price.plus(1).cast(orders.schema().apply("o_totalprice").dataType()))
                .otherwise(price))
        .withColumn("o_orderstatus", when(which, "F").otherwise(col("o_orderstatus")));
  }

  private void store(Dataset<Row> rows, int rounds, String name) {
    rows.where(col(ROUND).lt(rounds))
        .repartition(col(ROUND))
        .write()
        .mode("overwrite")
        .partitionBy(ROUND)
        .parquet(folder.resolve(name).toString());
  }

  private String view(SparkSession spark, String name, int round) {
    spark
        .read()
        .parquet(folder.resolve(name).resolve(ROUND + "=" + round).toString())
        .createOrReplaceTempView("new_" + name);
    return "new_" + name;
  }
}
