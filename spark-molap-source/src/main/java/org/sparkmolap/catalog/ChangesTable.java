package org.sparkmolap.catalog;

import java.util.List;
import java.util.Set;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.connector.catalog.SupportsRead;
import org.apache.spark.sql.connector.catalog.TableCapability;
import org.apache.spark.sql.connector.read.ScanBuilder;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.feed.ChangeColumns;
import org.sparkmolap.feed.ChangeScan;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.StoredInput;
import org.sparkmolap.table.Table;

/** A table's change feed, which is {@code t.changes} in a catalog. */
final class ChangesTable implements SupportsRead, StoredInput {
  static final String NAME = "changes";

  private final String name;
  private final Table table;
  private final Snapshot loaded;

  ChangesTable(String name, Table table, Snapshot loaded) {
    this.name = name;
    this.table = table;
    this.loaded = loaded;
  }

  Table table() {
    return table;
  }

  @Override
  public String name() {
    return name + "." + NAME;
  }

  @Override
  @SuppressWarnings("deprecation") // Spark makes the columns of it, as each release needs them.
  public StructType schema() {
    return ChangeColumns.after(table, SparkTable.declared(loaded.definition()));
  }

  @Override
  public Set<TableCapability> capabilities() {
    return Set.of(TableCapability.BATCH_READ, TableCapability.MICRO_BATCH_READ);
  }

  @Override
  public ScanBuilder newScanBuilder(CaseInsensitiveStringMap options) {
    ForeignOptions.checkRead(name, options);
    Snapshot newest = QuerySnapshots.choose(table, table::latest).orElseGet(table::current);
    if (!newest.tableId().equals(loaded.tableId())
        || !DataType.equalsIgnoreNullability(newest.schema(), loaded.schema())) {
      throw SourceError.COLUMNS_CHANGED
          .with(name, loaded.schema().simpleString(), newest.schema().simpleString())
          .illegalState();
    }
    return new ChangeScan(table, newest, options);
  }

  @Override
  public List<Path> folders() {
    return List.of(table.folder());
  }
}
