package org.sparkmolap.catalog;

import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.catalyst.QueryPlanningTracker;
import org.apache.spark.sql.connector.catalog.MetadataColumn;
import org.apache.spark.sql.connector.catalog.SupportsDeleteV2;
import org.apache.spark.sql.connector.catalog.SupportsMetadataColumns;
import org.apache.spark.sql.connector.catalog.SupportsRowLevelOperations;
import org.apache.spark.sql.connector.expressions.filter.Predicate;
import org.apache.spark.sql.connector.write.RowLevelOperationBuilder;
import org.apache.spark.sql.connector.write.RowLevelOperationInfo;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.procedure.AutoRefresh;
import org.sparkmolap.read.MolapScanBuilder;
import org.sparkmolap.table.PinnedTable;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.TableDefinition;
import org.sparkmolap.table.Transaction;
import org.sparkmolap.table.deletion.RowAddress;

/**
 * A table that exists. Because it tells its {@link #version}, Spark loads a catalog's table afresh
 * for each query.
 */
final class MolapTable extends SparkTable
    implements PinnedTable, SupportsDeleteV2, SupportsRowLevelOperations, SupportsMetadataColumns {
  /** What the loaded snapshot stands for. */
  private enum Role {
    /** The newest one, since Spark has just asked the catalog. */
    NEWEST,
    /** Only the columns: Spark never loads a path again, so each statement looks for the newest. */
    COLUMNS,
    /** The choice of time travel, which is only read. */
    PAST
  }

  private final Table table;
  private final Snapshot loaded;
  private final Role role;
  private final @Nullable Declared declared;

  private MolapTable(
      String name, Table table, Snapshot loaded, Role role, @Nullable Declared declared) {
    super(name);
    this.table = table;
    this.loaded = loaded;
    this.role = role;
    this.declared = declared;
  }

  static MolapTable newest(String name, Table table, Snapshot snapshot) {
    return new MolapTable(name, table, snapshot, Role.NEWEST, null);
  }

  static MolapTable byPath(Table table, Snapshot snapshot, Declared declared) {
    return new MolapTable(table.toString(), table, snapshot, Role.COLUMNS, declared);
  }

  static MolapTable pastByPath(Table table, Snapshot snapshot, Declared declared) {
    return new MolapTable(table.toString(), table, snapshot, Role.PAST, declared);
  }

  static MolapTable past(String name, Table table, Snapshot snapshot) {
    return new MolapTable(name, table, snapshot, Role.PAST, null);
  }

  /** The same table, for a write that must start from what was committed after the load. */
  MolapTable following() {
    return role == Role.NEWEST
        ? new MolapTable(name(), table, loaded, Role.COLUMNS, declared)
        : this;
  }

  boolean isPast() {
    return role == Role.PAST;
  }

  @Override
  public Table table() {
    return table;
  }

  @Override
  public Snapshot snapshot() {
    return role == Role.PAST
        ? loaded
        : withSameColumns(
            QuerySnapshots.choose(table, () -> Optional.of(upToDate())).orElseGet(this::upToDate));
  }

  @Override
  public String id() {
    return loaded.tableId();
  }

  @Override
  public String version() {
    return Long.toString(loaded.version());
  }

  @Override
  TableDefinition definition() {
    return loaded.definition();
  }

  @Override
  Transaction begin() {
    if (role == Role.PAST) {
      throw SourceError.WRITE_TO_THE_PAST.with(table, version()).unsupported();
    }
    definition().checkWritable(table);
    if (declared != null) {
      declared.checkWrite(table, definition());
    }
    return AutoRefresh.after(table.begin(withSameColumns(upToDate())));
  }

  @Override
  void checkRead(CaseInsensitiveStringMap options) {
    super.checkRead(options);
    if (declared != null) {
      declared.checkRead(table, definition(), options);
    }
  }

  private Snapshot upToDate() {
    return role == Role.COLUMNS ? table.current() : loaded;
  }

  @Override
  MolapScanBuilder scan() {
    return new MolapScanBuilder(table, snapshot());
  }

  /**
   * Spark's optimizer asks when it could also delete row by row, which is better unless a file can
   * be dropped unread. Its planner asks when it cannot, as for a view in a session without the
   * extension.
   */
  @Override
  public boolean canDeleteWhere(Predicate[] predicates) {
    boolean optimizing = QueryPlanningTracker.get().isDefined();
    return RowDeletion.understands(predicates)
        && (!optimizing || RowDeletion.of(begin(), predicates).dropsAFile());
  }

  @Override
  public RowLevelOperationBuilder newRowLevelOperationBuilder(RowLevelOperationInfo info) {
    return () -> new RowOperation(begin(), info);
  }

  @Override
  public MetadataColumn[] metadataColumns() {
    RowAddress address = RowAddress.beside(definition().schema());
    return new MetadataColumn[] {
      new AddressColumn(address.file()), new AddressColumn(address.position())
    };
  }

  private record AddressColumn(String name) implements MetadataColumn {
    @Override
    public DataType dataType() {
      return DataTypes.LongType;
    }

    @Override
    public boolean isNullable() {
      return false;
    }

    @Override
    public String comment() {
      return "Internal: where a row lies, for DELETE, UPDATE and MERGE";
    }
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
  public boolean equals(Object other) {
    return other instanceof MolapTable that
        && table.equals(that.table)
        && loaded.equals(that.loaded)
        && role == that.role;
  }

  @Override
  public int hashCode() {
    return table.hashCode();
  }
}
