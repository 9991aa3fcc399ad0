package org.sparkmolap.index;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.apache.spark.sql.Row;
import org.sparkmolap.TestWarehouse;
import org.sparkmolap.table.TableName;
import org.sparkmolap.table.Warehouse;
import org.sparkmolap.testing.QueryAssert;

/** What the tests of indexes share. */
final class Indexes {
  static final String MAX_DRIVER_KEYS = "spark.molap.index.maxDriverKeys";

  private Indexes() {}

  static PathIndex named(TestWarehouse warehouse, String name) {
    return new PathIndex(
        new Warehouse(
            warehouse.folder().toString(), warehouse.spark().sparkContext().hadoopConfiguration()),
        new TableName("db", name));
  }

  /** Creates a table in both sessions, whose key is the column id. */
  static void keyed(TestWarehouse warehouse, String table, String query) {
    warehouse.create(table, query);
    warehouse.sql("ALTER TABLE " + table + " ADD CONSTRAINT pk PRIMARY KEY (id)");
  }

  /** Holds a look-up against a query in stock Spark. */
  static QueryAssert assertThatLookup(TestWarehouse warehouse, String arguments, String joins) {
    String lookup = "SELECT * FROM molap_path_lookup(" + arguments + ")";
    return warehouse
        .assertThatQuery(spark -> spark.sql(spark.equals(warehouse.stock()) ? joins : lookup))
        .matchesStockSpark();
  }

  /** One column of a procedure's result. */
  static List<String> column(List<Row> rows, String name) {
    return rows.stream().map(row -> String.valueOf(row.<Object>getAs(name))).toList();
  }

  static <T> CompletableFuture<T> inThread(Supplier<T> work) {
    return CompletableFuture.supplyAsync(work, task -> new Thread(task).start());
  }
}
