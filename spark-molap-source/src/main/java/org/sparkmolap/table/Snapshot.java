package org.sparkmolap.table;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.table.log.Commit;
import org.sparkmolap.table.manifest.FileList;
import org.sparkmolap.table.manifest.ManifestEntry;
import org.sparkmolap.table.manifest.Totals;
import org.sparkmolap.table.storage.Location;

/** A table as one commit left it. Two are equal when they are the same commit. */
public final class Snapshot {
  private final Commit<TableState> commit;
  private final Location location;

  Snapshot(Commit<TableState> commit, Location location) {
    this.commit = commit;
    this.location = location;
  }

  public long version() {
    return commit.version();
  }

  /** The version that this one continues: the one before, the one rolled back to, or 0 for none. */
  public long parentVersion() {
    return state().rolledBack().stream()
        .filter(undone -> undone.last() == version() - 1)
        .mapToLong(undone -> undone.first() - 1)
        .findAny()
        .orElse(version() - 1);
  }

  public long timestampMillis() {
    return commit.timestampMillis();
  }

  /** What the commit did, such as {@code append}. */
  public String operation() {
    return state().operation();
  }

  public boolean did(Operation what) {
    return operation().equals(what.label());
  }

  /** Stays the same until the table is dropped. */
  public String tableId() {
    return state().tableId();
  }

  public DataVersion dataVersion() {
    return state().dataVersion();
  }

  public TableDefinition definition() {
    return state().definition();
  }

  /** The columns, each with its id. */
  public StructType schema() {
    return definition().schema();
  }

  /** Empty unless the table is a mirror. */
  public Optional<Mirrored> mirrored() {
    return Optional.ofNullable(definition().mirrored());
  }

  /** What a plan says after the name of the table, or of its derived data. */
  public String remark() {
    return mirrored().map(held -> " (mirror of " + held.source() + ")").orElse("");
  }

  public List<String> dimensions() {
    return definition().dimensions();
  }

  public Map<String, String> properties() {
    return definition().properties();
  }

  public Optional<PrimaryKey> primaryKey() {
    return Optional.ofNullable(definition().primaryKey());
  }

  public List<ForeignKey> foreignKeys() {
    return definition().foreignKeys();
  }

  /** The data files. This reads no manifest yet. */
  public FileSet files() {
    return new FileSet(location, schema(), FileList.listedBy(state().manifests()));
  }

  /** Like the two totals below, this reads no manifest. */
  public long rows() {
    return files().rows();
  }

  public long bytes() {
    return files().bytes();
  }

  public long fileCount() {
    return files().count();
  }

  public TableState state() {
    return commit.state();
  }

  /** Visits the files with their versions, but none under a manifest whose totals fail a test. */
  public void forEach(Predicate<Totals> wanted, Consumer<ManifestEntry> visit) {
    files().manifests().forEach(state().manifests(), wanted, visit);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Snapshot that && commit.id().equals(that.commit.id());
  }

  @Override
  public int hashCode() {
    return commit.id().hashCode();
  }

  @Override
  public String toString() {
    return "version " + version() + " of " + location;
  }
}
