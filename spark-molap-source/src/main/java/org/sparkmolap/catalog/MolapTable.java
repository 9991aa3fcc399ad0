package org.sparkmolap.catalog;

import java.util.List;
import org.apache.spark.sql.connector.catalog.SupportsDeleteV2;
import org.apache.spark.sql.connector.expressions.filter.Predicate;
import org.apache.spark.sql.connector.read.ScanBuilder;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.sparkmolap.read.MolapScanBuilder;
import org.sparkmolap.table.PinnedTable;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.TableDefinition;
import org.sparkmolap.table.Transaction;

/**
 * One snapshot of a table. Because it tells its {@link #version}, Spark loads a catalog's table
 * afresh, and once, for each query.
 */
class MolapTable extends SparkTable implements PinnedTable, SupportsDeleteV2 {
  private final Table table;
  private final Snapshot snapshot;
  private final boolean past;

  MolapTable(String name, Table table, Snapshot snapshot, boolean past) {
    super(name);
    this.table = table;
    this.snapshot = snapshot;
    this.past = past;
  }

  static MolapTable newest(String name, Table table, Snapshot snapshot) {
    return new MolapTable(name, table, snapshot, false);
  }

  /** A snapshot that time travel chose, which is only read. */
  static MolapTable past(String name, Table table, Snapshot snapshot) {
    return new MolapTable(name, table, snapshot, true);
  }

  @Override
  public Table table() {
    return table;
  }

  @Override
  public Snapshot snapshot() {
    return snapshot;
  }

  @Override
  public String id() {
    return snapshot().tableId();
  }

  @Override
  public String version() {
    return Long.toString(snapshot().version());
  }

  @Override
  TableDefinition definition() {
    return snapshot().definition();
  }

  @Override
  Transaction begin() {
    if (past) {
      throw new UnsupportedOperationException(
          "Cannot write to %s as of version %s: the past does not change. Use rollback_to_snapshot."
              .formatted(table, version()));
    }
    return table.begin(snapshot);
  }

  @Override
  public ScanBuilder newScanBuilder(CaseInsensitiveStringMap options) {
    return new MolapScanBuilder(table, snapshot());
  }

  /** Only a session without the extension deletes this way; see {@link DeleteRule}. */
  @Override
  public boolean canDeleteWhere(Predicate[] predicates) {
    return RowDeletion.understands(predicates);
  }

  @Override
  public void deleteWhere(Predicate[] predicates) {
    RowDeletion.of(begin(), predicates).delete();
  }

  @Override
  public boolean truncateTable() {
    begin().overwrite(List.of());
    return true;
  }

  /** Spark compares tables to find a cached plan. */
  @Override
  public final boolean equals(Object other) {
    return other instanceof MolapTable that
        && table.equals(that.table)
        && snapshot().equals(that.snapshot());
  }

  @Override
  public final int hashCode() {
    return table.hashCode();
  }
}
