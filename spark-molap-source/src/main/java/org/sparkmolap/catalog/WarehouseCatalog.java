package org.sparkmolap.catalog;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.analysis.NoSuchFunctionException;
import org.apache.spark.sql.catalyst.analysis.NoSuchNamespaceException;
import org.apache.spark.sql.catalyst.analysis.NoSuchTableException;
import org.apache.spark.sql.catalyst.analysis.TableAlreadyExistsException;
import org.apache.spark.sql.connector.catalog.FunctionCatalog;
import org.apache.spark.sql.connector.catalog.Identifier;
import org.apache.spark.sql.connector.catalog.ProcedureCatalog;
import org.apache.spark.sql.connector.catalog.StagedTable;
import org.apache.spark.sql.connector.catalog.StagingTableCatalog;
import org.apache.spark.sql.connector.catalog.TableCatalogCapability;
import org.apache.spark.sql.connector.catalog.TableChange;
import org.apache.spark.sql.connector.catalog.TableInfo;
import org.apache.spark.sql.connector.catalog.functions.UnboundFunction;
import org.apache.spark.sql.connector.catalog.procedures.UnboundProcedure;
import org.sparkmolap.catalog.metadata.MetadataTable;
import org.sparkmolap.catalog.metadata.MetadataTables;
import org.sparkmolap.catalog.metadata.MirrorsTable;
import org.sparkmolap.mirror.Registry;
import org.sparkmolap.procedure.AutoRefresh;
import org.sparkmolap.procedure.Procedures;
import org.sparkmolap.table.CatalogNames;
import org.sparkmolap.table.Namespace;
import org.sparkmolap.table.References;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.TableDefinition;
import org.sparkmolap.table.TableName;
import org.sparkmolap.table.derived.DerivedKind;
import org.sparkmolap.table.derived.LifeCycle;
import org.sparkmolap.table.log.CommitConflictException;
import org.sparkmolap.table.storage.NamedFolders;

/** The catalog's tables and procedures. */
public abstract class WarehouseCatalog extends NamespaceCatalog
    implements StagingTableCatalog, ProcedureCatalog, FunctionCatalog {

  @Override
  public Set<TableCatalogCapability> capabilities() {
    return Set.of(
        TableCatalogCapability.SUPPORT_TABLE_CONSTRAINT,
        TableCatalogCapability.SUPPORT_COLUMN_DEFAULT_VALUE);
  }

  @Override
  public Identifier[] listTables(String[] namespace) throws NoSuchNamespaceException {
    return existing(namespace).tables().stream()
        .map(table -> Identifier.of(namespace, table.name().orElseThrow().name()))
        .toArray(Identifier[]::new);
  }

  @Override
  public boolean tableExists(Identifier identifier) {
    // Reads no snapshot, so that a damaged table can still be dropped.
    return find(identifier).filter(Table::exists).isPresent();
  }

  @Override
  public org.apache.spark.sql.connector.catalog.Table loadTable(Identifier identifier)
      throws NoSuchTableException {
    Optional<Table> table = find(identifier);
    Optional<Snapshot> snapshot = table.flatMap(TablesSideBySide::latest);
    return snapshot.isPresent()
        ? MolapTable.newest(displayName(table.get()), table.get(), snapshot.get())
        : loadMetadataTable(identifier, Table::current);
  }

  @Override
  public org.apache.spark.sql.connector.catalog.Table loadTable(
      Identifier identifier, String version) throws NoSuchTableException {
    return loadPast(identifier, table -> TimeTravel.toVersion(table, version));
  }

  @Override
  public org.apache.spark.sql.connector.catalog.Table loadTable(
      Identifier identifier, long timestampMicros) throws NoSuchTableException {
    return loadPast(identifier, table -> TimeTravel.toMicros(table, timestampMicros));
  }

  @Override
  public org.apache.spark.sql.connector.catalog.Table createTable(
      Identifier identifier, TableInfo info) throws TableAlreadyExistsException {
    try {
      stageCreate(identifier, info).commitStagedChanges();
    } catch (CommitConflictException lostTheRace) {
      // The error that IF NOT EXISTS ignores.
      throw new TableAlreadyExistsException(identifier);
    }
    Table table = place(identifier);
    return MolapTable.newest(displayName(table), table, table.current());
  }

  @Override
  public StagedTable stageCreate(Identifier identifier, TableInfo info)
      throws TableAlreadyExistsException {
    if (tableExists(identifier)) {
      throw new TableAlreadyExistsException(identifier);
    }
    // It does not look again: a table that appears from now on must not be replaced.
    return stage(place(identifier), info, Optional.empty());
  }

  @Override
  public StagedTable stageReplace(Identifier identifier, TableInfo info)
      throws NoSuchTableException {
    Table table = existing(identifier);
    return stage(table, info, Optional.of(table.current()));
  }

  @Override
  public StagedTable stageCreateOrReplace(Identifier identifier, TableInfo info) {
    Table table = place(identifier);
    return stage(table, info, table.latest());
  }

  private StagedTable stage(Table table, TableInfo info, Optional<Snapshot> old) {
    Definitions.checkForCatalog(table, info.properties());
    TableDefinition keyless =
        Definitions.of(table, info.schema(), info.partitions(), info.properties(), old);
    TableDefinition definition = keys(table).addAll(keyless, info.constraints());
    return old.isPresent()
        ? new ReplacingTable(displayName(table), table, old.get(), definition)
        : new StagedMolapTable(displayName(table), table.beginCreate(definition));
  }

  @Override
  public org.apache.spark.sql.connector.catalog.Table alterTable(
      Identifier identifier, TableChange... changes) throws NoSuchTableException {
    Table table = existing(identifier);
    Snapshot altered = new Alteration(table, Optional.of(keys(table)), List.of(changes)).commit();
    return MolapTable.newest(displayName(table), table, altered);
  }

  @Override
  public boolean dropTable(Identifier identifier) {
    Optional<Table> table = find(identifier).filter(Table::exists);
    table.flatMap(Table::namespace).ifPresent(Namespace::keep);
    table.ifPresent(new Registry(warehouse())::drop);
    return table.isPresent();
  }

  @Override
  public boolean purgeTable(Identifier identifier) {
    return dropTable(identifier);
  }

  @Override
  public void renameTable(Identifier from, Identifier to)
      throws NoSuchTableException, TableAlreadyExistsException {
    Table source = existing(from);
    String namespace = source.name().orElseThrow().namespace();
    TableName newName = Keys.resolve(to, name(), namespace, "rename " + source);
    References references = new References(warehouse(), source);
    if (!warehouse().rename(source, warehouse().table(newName))) {
      throw new TableAlreadyExistsException(to);
    }
    references.followRename(newName);
    if (!warehouse().table(newName).isUnreadable()) {
      new Registry(warehouse()).enter(warehouse().table(newName));
    }
  }

  /** It has no functions, but only a catalog that could have gets Spark's error with the name. */
  @Override
  public UnboundFunction loadFunction(Identifier identifier) throws NoSuchFunctionException {
    throw new NoSuchFunctionException(identifier);
  }

  @Override
  public Identifier[] listFunctions(String[] namespace) {
    return new Identifier[0];
  }

  @Override
  public UnboundProcedure loadProcedure(Identifier identifier) {
    return Procedures.load(identifier, name(), warehouse(), new LifeCycle(derivedKinds()));
  }

  /** The kinds of derived data that procedures take care of. */
  protected List<DerivedKind> derivedKinds() {
    return AutoRefresh.KINDS;
  }

  @Override
  public Identifier[] listProcedures(String[] namespace) {
    return Procedures.list(namespace);
  }

  private org.apache.spark.sql.connector.catalog.Table loadPast(
      Identifier identifier, Function<Table, Snapshot> travel) throws NoSuchTableException {
    Optional<Table> table = find(identifier).filter(Table::exists);
    return table.isPresent()
        ? MolapTable.past(displayName(table.get()), table.get(), travel.apply(table.get()))
        : loadMetadataTable(identifier, travel);
  }

  /** Takes the name for {@code [namespace.]table.metadata}. */
  private org.apache.spark.sql.connector.catalog.Table loadMetadataTable(
      Identifier identifier, Function<Table, Snapshot> choose) throws NoSuchTableException {
    if (MirrorsTable.isCalled(identifier)) {
      return new MirrorsTable(warehouse());
    }
    String[] owner = identifier.namespace();
    Optional<MetadataTable> metadata = MetadataTables.named(identifier.name());
    boolean changes = identifier.name().equalsIgnoreCase(ChangesTable.NAME);
    if ((metadata.isPresent() || changes) && (owner.length == 1 || owner.length == 2)) {
      String namespace =
          owner.length == 2
              ? owner[0]
              : new CatalogNames(SparkSession.active(), name(), warehouse()).currentNamespace();
      Optional<Table> table =
          find(Identifier.of(new String[] {namespace}, owner[owner.length - 1]))
              .filter(Table::exists);
      if (table.isPresent()) {
        Snapshot snapshot = choose.apply(table.get());
        return changes
            ? new ChangesTable(displayName(table.get()), table.get(), snapshot)
            : metadata.orElseThrow().of(displayName(table.get()), table.get(), snapshot);
      }
    }
    throw new NoSuchTableException(identifier);
  }

  /** Empty if no table can have this name, as with the path in {@code parquet.`/some/path`}. */
  private Optional<Table> find(Identifier identifier) {
    return find(identifier.namespace())
        .filter(namespace -> NamedFolders.isLegal(identifier.name()))
        .map(namespace -> namespace.table(identifier.name()));
  }

  private Table existing(Identifier identifier) throws NoSuchTableException {
    return find(identifier)
        .filter(Table::exists)
        .orElseThrow(() -> new NoSuchTableException(identifier));
  }

  private Table place(Identifier identifier) {
    return place(identifier.namespace()).table(identifier.name());
  }

  private Keys keys(Table table) {
    return new Keys(name(), warehouse(), table);
  }

  private String displayName(Table table) {
    return name() + "." + table;
  }
}
