package org.sparkmolap.mirror;

import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.apache.spark.sql.classic.SparkSession;
import org.sparkmolap.mirror.source.SourceColumn;
import org.sparkmolap.mirror.source.SourceName;
import org.sparkmolap.mirror.source.SourceTable;
import org.sparkmolap.table.CatalogNames;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.Mirrored;
import org.sparkmolap.table.Namespace;
import org.sparkmolap.table.PrimaryKey;
import org.sparkmolap.table.References;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.TableState;
import org.sparkmolap.table.Warehouse;
import org.sparkmolap.table.derived.Derivation;
import org.sparkmolap.table.derived.DerivedKind;
import org.sparkmolap.table.derived.Freshness;
import org.sparkmolap.table.derived.Source;
import org.sparkmolap.table.log.CommitConflictException;
import org.sparkmolap.table.log.CommitLog;
import org.sparkmolap.table.manifest.FileList;

/** A table that follows a source, as derived data. Its log and its files are the table's own. */
public record Mirror(Warehouse warehouse, Table table) implements Derivation<TableState> {
  /** The upkeep of a table takes care of its own files, so no mirror counts as made from one. */
  public static final DerivedKind KIND =
      new DerivedKind() {
        @Override
        public List<Mirror> in(Warehouse warehouse, Namespace namespace) {
          return Mirror.in(warehouse, namespace);
        }

        @Override
        public List<Mirror> from(Table table) {
          return List.of();
        }
      };

  public static List<Mirror> in(Warehouse warehouse, Namespace namespace) {
    return namespace.tables().stream()
        .filter(
            table ->
                !table.isUnreadable() && table.latest().flatMap(Snapshot::mirrored).isPresent())
        .map(table -> new Mirror(warehouse, table))
        .toList();
  }

  /** Makes the table, or refreshes it if it mirrors this source already. */
  public Work create(
      org.apache.spark.sql.SparkSession spark, SourceName name, List<String> dimensions) {
    SourceTable source = name.open((SparkSession) spark);
    Registry registry = new Registry(warehouse);
    Optional<Table> existing = registry.find(source.place()).map(Registry.Found::table);
    if (existing.filter(other -> !other.equals(table)).isPresent()) {
      throw name.refusal(existing.get() + " mirrors it already. Use that, or drop it first");
    }
    if (existing.isPresent() && dimensions.isEmpty()) {
      return refresh(spark);
    }
    if (table.exists()) {
      throw name.refusal(table + " exists. Name another table, or drop that one first");
    }
    long rows = new MirrorWrite((SparkSession) spark, table, name, source).create(dimensions);
    registry.enter(table);
    return new Work(Action.REBUILT, rows);
  }

  public Mirrored held() {
    return mirrored(table.current().state());
  }

  @Override
  public String kind() {
    return "mirror";
  }

  @Override
  public String name() {
    return table.toString();
  }

  @Override
  public CommitLog<TableState> log() {
    return table.log();
  }

  @Override
  public List<FileSet> files(TableState state) {
    return List.of(
        new FileSet(
            table.location(), state.definition().schema(), FileList.listedBy(state.manifests())));
  }

  @Override
  public List<Held> held(TableState state) {
    return List.of(new Held(mirrored(state).source(), state.dataVersion()));
  }

  /** No molap table is its source. */
  @Override
  public Optional<Source> source(String name) {
    return Optional.empty();
  }

  @Override
  public Freshness freshness(TableState state) {
    Mirrored held = mirrored(state);
    SourceTable source = writer(SparkSession.active(), held).source();
    boolean sameColumns =
        source.columns().stream().map(SourceColumn::identity).toList().equals(held.columns())
            && source.columns().stream()
                .map(SourceColumn::name)
                .toList()
                .equals(List.of(state.definition().schema().fieldNames()));
    return Comparison.of(held, source)
        .map(
            files ->
                files.sameFiles() && sameColumns
                    ? Freshness.FRESH
                    : new Freshness(Freshness.State.BEHIND, Freshness.UNKNOWN))
        .orElse(Freshness.invalid(Freshness.UNKNOWN));
  }

  @Override
  public Work refresh(org.apache.spark.sql.SparkSession spark) {
    Snapshot base = table.current();
    MirrorWrite write = writer(spark, mirrored(base.state()));
    OptionalLong extended = write.extend(base);
    long rows = extended.orElseGet(() -> write.rebuild(base));
    boolean changed = settle(base);
    return new Work(
        extended.isEmpty() ? Action.REBUILT : changed ? Action.EXTENDED : Action.NONE, rows);
  }

  @Override
  public boolean catchUp(org.apache.spark.sql.SparkSession spark) {
    Snapshot base = table.current();
    boolean followed = writer(spark, mirrored(base.state())).extend(base).isPresent();
    settle(base);
    return followed;
  }

  /**
   * Has the entry and other tables' keys follow a refresh, and tells whether it changed rows or
   * columns.
   */
  private boolean settle(Snapshot before) {
    Snapshot now = table.current();
    new Registry(warehouse).enter(table);
    Optional<List<String>> old = before.primaryKey().map(PrimaryKey::columns);
    now.primaryKey()
        .map(PrimaryKey::columns)
        .filter(key -> old.isPresent() && !old.get().equals(key))
        .ifPresent(
            key -> new References(warehouse, table).followNewKeyColumns(old.orElseThrow(), key));
    return !now.dataVersion().equals(before.dataVersion());
  }

  private MirrorWrite writer(org.apache.spark.sql.SparkSession spark, Mirrored held) {
    SourceName name = new SourceName(CatalogNames.parts(spark, held.source(), "refresh " + table));
    return new MirrorWrite((SparkSession) spark, table, name, name.open((SparkSession) spark));
  }

  private Mirrored mirrored(TableState state) {
    return Optional.ofNullable(state.definition().mirrored())
        .orElseThrow(
            () ->
                new CommitConflictException(
                    "refresh " + table, "it was dropped, and is no mirror any more"));
  }
}
