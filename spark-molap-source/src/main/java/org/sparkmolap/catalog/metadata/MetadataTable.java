package org.sparkmolap.catalog.metadata;

import java.util.List;
import java.util.Set;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.connector.catalog.SupportsRead;
import org.apache.spark.sql.connector.catalog.TableCapability;
import org.apache.spark.sql.connector.read.Scan;
import org.apache.spark.sql.connector.read.ScanBuilder;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.sparkmolap.procedure.DriverRows;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;

/** A read-only table about a table, such as {@code db.t.files}. */
public record MetadataTable(String name, StructType schema, Source source) {
  interface Source {
    Scan scan(Table table, Snapshot snapshot);
  }

  interface Rows {
    /** Rows of Java values, as {@code RowFactory} makes them. */
    List<Row> of(Table table, Snapshot snapshot);
  }

  /**
   * One whose rows are few enough for the driver.
   *
   * @param columns as in DDL: {@code "file STRING, rows BIGINT"}
   */
  static MetadataTable onDriver(String name, String columns, Rows rows) {
    StructType schema = StructType.fromDDL(columns);
    return new MetadataTable(
        name, schema, (table, snapshot) -> new DriverRows(schema, rows.of(table, snapshot)));
  }

  public SupportsRead of(String tableName, Table table, Snapshot snapshot) {
    return new SupportsRead() {
      @Override
      public String name() {
        return tableName + "." + name;
      }

      @Override
      @SuppressWarnings("deprecation") // Spark makes the columns of it, as each release needs them.
      public StructType schema() {
        return schema;
      }

      @Override
      public Set<TableCapability> capabilities() {
        return Set.of(TableCapability.BATCH_READ);
      }

      @Override
      public ScanBuilder newScanBuilder(CaseInsensitiveStringMap options) {
        return () -> source.scan(table, snapshot);
      }
    };
  }
}
