package org.sparkmolap.table;

import java.time.Instant;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.store.Requests;
import org.sparkmolap.table.log.Commit;
import org.sparkmolap.table.log.CommitLog;
import org.sparkmolap.table.log.OwnedFolder;
import org.sparkmolap.table.manifest.FileList;
import org.sparkmolap.table.manifest.FileSearch;
import org.sparkmolap.table.manifest.Manifests;
import org.sparkmolap.table.storage.Location;
import org.sparkmolap.table.storage.NamedFolders;
import org.sparkmolap.table.storage.Storage;

/**
 * A table's folder and the snapshots in it. It holds no state, and the table need not exist. Two
 * are equal when they have the same folder.
 */
public final class Table {
  public static final String CUBES = "_cubes";

  private final Storage storage;
  private final Path folder;
  private final @Nullable TableName name;
  private final CommitLog<TableState> log;

  public Table(Storage storage, Path folder, @Nullable TableName name) {
    this.storage = storage;
    this.folder = folder;
    this.name = name;
    this.log = new CommitLog<>(storage, folder, TableState.class);
  }

  /** The table at a path, outside any catalog. */
  public static Table at(String location, Configuration conf) {
    Path path = new Path(location);
    Storage storage = Storage.of(path, conf);
    return new Table(storage, storage.fileSystem().makeQualified(path), null);
  }

  /** Empty for a table that was opened by its path. */
  public Optional<TableName> name() {
    return Optional.ofNullable(name);
  }

  public Storage storage() {
    return storage;
  }

  public Path folder() {
    return folder;
  }

  public Location location() {
    return log.location();
  }

  /** Empty for a table that was opened by its path. */
  public Optional<Namespace> namespace() {
    return name().map(known -> new Namespace(storage, folder.getParent(), known.namespace()));
  }

  /** The folders of this table's cubes. */
  public NamedFolders cubes() {
    return new NamedFolders(storage, new Path(folder, CUBES));
  }

  /**
   * An object store takes three requests to say that a folder is missing, and one to list its
   * parent.
   */
  public List<String> cubeNames() {
    return storage.client().isRemote() && !storage.names(folder).contains(CUBES)
        ? List.of()
        : cubes().names();
  }

  public boolean exists() {
    return log.exists();
  }

  /** The newest snapshot; empty if the table does not exist. */
  public Optional<Snapshot> latest() {
    return log.latest().map(this::snapshotOf);
  }

  /** The newest snapshot; fails if the table does not exist. */
  public Snapshot current() {
    return latest().orElseThrow(this::missing);
  }

  /** Whether the newest snapshot is lost or cannot be understood. */
  public boolean isUnreadable() {
    return log.isUnreadable();
  }

  /** The snapshots up to one that have not expired, oldest first. */
  public List<Snapshot> history(Snapshot newest) {
    List<Long> versions =
        log.versions().stream().filter(version -> version <= newest.version()).toList();
    return Requests.all(storage.client(), versions, log::find).stream()
        .flatMap(Optional::stream)
        .map(this::snapshotOf)
        .toList();
  }

  /** Empty if it has expired, or is yet to come. */
  public Optional<Snapshot> find(long version) {
    return log.find(version).map(this::snapshotOf);
  }

  public Snapshot snapshot(long version) {
    if (version < 1 || !storage.fileExists(log.file(version))) {
      long newest = log.newestVersion();
      List<Long> versions = log.versions();
      if (newest == 0) {
        throw missing();
      }
      // A gap among the versions is damage, which reading reports.
      if (!versions.isEmpty() && (version < versions.get(0) || version > newest)) {
        throw SourceError.NO_SUCH_VERSION
            .with(version, this, versions.get(0), newest)
            .illegalArgument();
      }
    }
    return snapshotOf(log.read(version));
  }

  /** The snapshot that was the newest at a time. */
  public Snapshot asOf(long timestampMillis) {
    Snapshot newest = current();
    if (newest.timestampMillis() <= timestampMillis) {
      return newest;
    }
    Snapshot found = snapshot(log.versions().get(0));
    if (found.timestampMillis() > timestampMillis) {
      throw SourceError.TIMESTAMP_TOO_EARLY
          .with(
              this,
              Instant.ofEpochMilli(timestampMillis),
              Instant.ofEpochMilli(found.timestampMillis()))
          .illegalArgument();
    }
    for (long tooNew = newest.version(); found.version() + 1 < tooNew; ) {
      Snapshot middle = snapshot((found.version() + tooNew) >>> 1);
      if (middle.timestampMillis() <= timestampMillis) {
        found = middle;
      } else {
        tooNew = middle.version();
      }
    }
    return found;
  }

  /**
   * The rows of a snapshot that an earlier data version lacked, if only appends came between. It
   * needs no old snapshot, so expiry does not change the answer.
   */
  public Optional<FileSet> appendedSince(DataVersion earlier, Snapshot snapshot) {
    if (!snapshot.state().descendsFrom(earlier)) {
      return Optional.empty();
    }
    FileSet all = snapshot.files();
    // A file of older and newer rows is taken for its newer ones, and shows in the totals.
    LongSummaryStatistics added = new LongSummaryStatistics();
    FileList newer =
        new FileSearch(
                all.manifests(),
                files ->
                    files.last() <= earlier.sequence()
                        ? FileSearch.Match.NONE
                        : files.first() > earlier.sequence()
                            ? FileSearch.Match.ALL
                            : FileSearch.Match.SOME,
                UnaryOperator.identity(),
                files -> added.accept(files.first()))
            .in(all.list());
    return added.getMin() <= earlier.sequence() ? Optional.empty() : Optional.of(all.with(newer));
  }

  /** Starts a change of the table as it was in {@code base}. */
  public Transaction begin(Snapshot base) {
    return new Transaction(this, base, base.definition(), Transaction.Kind.CHANGE);
  }

  /** Like {@link #begin}, for a write whose commit also adds columns. */
  public Transaction beginEvolve(Snapshot base, TableDefinition wider) {
    return new Transaction(this, base, wider, Transaction.Kind.EVOLVE);
  }

  /** Starts the refresh of a mirror, which fails if its definition changes meanwhile. */
  public Transaction beginMirror(Snapshot base, TableDefinition next) {
    return new Transaction(this, base, next, Transaction.Kind.MIRROR);
  }

  /** Starts a table that comes to exist, with its first rows, when the transaction commits. */
  public Transaction beginCreate(TableDefinition definition) {
    new OwnedFolder(storage, folder).checkFree(toString());
    return new Transaction(this, null, definition, Transaction.Kind.CREATE);
  }

  /** Like {@link #beginCreate}, but appends if another writer creates the same columns first. */
  public Transaction beginCreateOrAppend(TableDefinition definition) {
    new OwnedFolder(storage, folder).checkFree(toString());
    return new Transaction(this, null, definition, Transaction.Kind.CREATE_OR_APPEND);
  }

  /** Starts to replace the definition and all rows. The table keeps its history. */
  public Transaction beginReplace(Snapshot base, TableDefinition definition) {
    return new Transaction(this, base, definition, Transaction.Kind.REPLACE);
  }

  /** Deletes the table's own files, its cubes among them. */
  public void drop() {
    new OwnedFolder(storage, folder).deleteTable();
  }

  public CommitLog<TableState> log() {
    return log;
  }

  public Manifests manifests() {
    return new Manifests(location());
  }

  Snapshot snapshotOf(Commit<TableState> commit) {
    return new Snapshot(commit, location());
  }

  private IllegalArgumentException missing() {
    return SourceError.NO_TABLE_AT_PATH.with(this, folder).illegalArgument();
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Table that && folder.equals(that.folder);
  }

  @Override
  public int hashCode() {
    return folder.hashCode();
  }

  /** The name for messages: {@code namespace.table}, or else the path. */
  @Override
  public String toString() {
    return name == null ? folder.toString() : name.toString();
  }
}
