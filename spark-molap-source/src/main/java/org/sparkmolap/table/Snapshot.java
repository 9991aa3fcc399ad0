package org.sparkmolap.table;

import com.google.common.base.Suppliers;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.table.log.Commit;

/** A table as one commit left it. Two are equal when they are the same commit. */
public final class Snapshot {
  private final Commit<TableState> commit;
  private final Manifests manifests;
  private final Supplier<FileSet> files;

  Snapshot(Commit<TableState> commit, Manifests manifests) {
    this.commit = commit;
    this.manifests = manifests;
    this.files = Suppliers.memoize(() -> fileSet(entries()));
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

  /** The data files. The first call reads the manifests that are not cached. */
  public FileSet files() {
    return files.get();
  }

  /** Like the two totals below, this reads no manifest. */
  public long rows() {
    return state().manifests().stream().mapToLong(Manifests.Reference::rows).sum();
  }

  public long bytes() {
    return state().manifests().stream().mapToLong(Manifests.Reference::bytes).sum();
  }

  public long fileCount() {
    return state().manifests().stream().mapToLong(Manifests.Reference::files).sum();
  }

  public TableState state() {
    return commit.state();
  }

  public List<Manifests.Entry> entries() {
    return manifests.entries(state().manifests());
  }

  public FileSet fileSet(List<Manifests.Entry> entries) {
    return new FileSet(
        manifests.root(), schema(), entries.stream().map(Manifests.Entry::file).toList());
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Snapshot that && commit.id().equals(that.commit.id());
  }

  @Override
  public int hashCode() {
    return commit.id().hashCode();
  }

  @Override
  public String toString() {
    return "version " + version() + " of " + manifests.root();
  }
}
