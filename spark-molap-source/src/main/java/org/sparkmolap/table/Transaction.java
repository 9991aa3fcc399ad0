package org.sparkmolap.table;

import java.util.ArrayList;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.table.deletion.Marks;
import org.sparkmolap.table.log.Commit;
import org.sparkmolap.table.log.CommitStateUnknownException;
import org.sparkmolap.table.log.OwnedFolder;
import org.sparkmolap.table.manifest.FileList;
import org.sparkmolap.table.manifest.ManifestEntry;
import org.sparkmolap.table.manifest.ManifestWriter;
import org.sparkmolap.table.manifest.WantedFiles;

/**
 * One change of a table. The caller writes data files for {@link #definition} under {@link #root},
 * and then calls one method that commits. From that call on the transaction owns the new files: it
 * deletes them if it is certain that no snapshot has them, and the caller must not.
 *
 * <p>The change is applied to whatever snapshot is the newest by then, unless a commit in between
 * conflicts with it.
 */
public final class Transaction {

  enum Kind {
    CHANGE,
    /** A change that also adds columns. */
    EVOLVE,
    /** A refresh of a mirror, which brings its own definition. */
    MIRROR,
    CREATE,
    CREATE_OR_APPEND,
    REPLACE
  }

  /** Files that hold the same rows as others did. */
  public record Repacked(List<DataFile> removed, List<DataFile> added) {}

  private final Table table;
  private final @Nullable Snapshot base;
  private final Kind kind;
  private final Conflicts conflicts;
  private TableDefinition definition;

  private Optional<Epoch> epoch = Optional.empty();
  private @Nullable Function<List<DataFile>, Snapshot> guarded;
  private Runnable afterChange = () -> {};
  private boolean committed;
  private boolean changed;

  Transaction(Table table, @Nullable Snapshot base, TableDefinition definition, Kind kind) {
    table.storage().checkWritable(table.folder());
    if (base != null && (kind == Kind.REPLACE || kind == Kind.EVOLVE)) {
      base.definition().checkWritable(table);
    }
    this.table = table;
    this.base = base;
    this.definition = definition;
    this.kind = kind;
    this.conflicts = new Conflicts(table, base);
  }

  public Table table() {
    return table;
  }

  public Path root() {
    return table.folder();
  }

  public TableDefinition definition() {
    return definition;
  }

  /** The rows that the change starts from; none if it creates or replaces the table. */
  public FileSet files() {
    return new FileSet(
        table.location(),
        definition.schema(),
        base == null || kind == Kind.REPLACE ? FileList.EMPTY : base.files().list());
  }

  /** The snapshot that the change starts from; empty if it creates the table. */
  public Optional<Snapshot> base() {
    return Optional.ofNullable(base);
  }

  /**
   * Records with the commit the dimensions of the write, unless the table has some.
   *
   * @param declared whether the user named them
   */
  public void chooseDimensions(List<String> dimensions, boolean declared) {
    if (definition.dimensions().isEmpty()) {
      definition = definition.withDimensions(dimensions, declared);
    }
  }

  /** Has the commit record an epoch, and change nothing if the table already holds that. */
  public Transaction asEpoch(Epoch once) {
    epoch = Optional.of(once);
    return this;
  }

  /** Names what runs once a commit has changed the table. It must not throw. */
  public Transaction afterChange(Runnable work) {
    afterChange = work;
    return this;
  }

  public boolean isCommitted() {
    return committed;
  }

  /** Adds rows. Only a change of the columns that the files do not fit conflicts with it. */
  public Snapshot append(List<DataFile> added) {
    if (guarded != null) {
      return guarded.apply(added);
    }
    return commit(
        Operation.APPEND,
        added,
        (current, draft) -> {
          draft.append(added);
          return true;
        });
  }

  /**
   * Has {@link #append} commit as another operation, whose rows depend on those that it has read.
   */
  public void appendsUnless(Operation operation, RowEdit.Obstacle obstacle) {
    guarded = added -> edit(RowEdit.of(operation, List.of(), files(), Marks.NONE, added), obstacle);
  }

  /** Replaces whatever rows the table has by then, as a stream in complete mode does. */
  public Snapshot overwriteNewest(List<DataFile> added) {
    return commit(
        Operation.OVERWRITE,
        added,
        (current, draft) -> {
          draft.removeAll();
          draft.append(added);
          return true;
        });
  }

  /** Replaces all rows. Any change of the rows since the start conflicts with it. */
  public Snapshot overwrite(List<DataFile> added) {
    return commit(
        added.isEmpty() ? Operation.DELETE : Operation.OVERWRITE,
        added,
        (current, draft) -> {
          conflicts.checkRowsUnchanged("overwrite", current);
          draft.removeAll();
          draft.append(added);
          return true;
        });
  }

  /** Deletes, updates and inserts rows. It owns the edit's marks too. */
  public Snapshot edit(RowEdit edit, RowEdit.Obstacle obstacle) {
    if (base == null || kind == Kind.REPLACE) {
      return append(edit.added());
    }
    EditAttempts attempts = new EditAttempts(conflicts, edit, obstacle);
    boolean mayHaveCommitted = false;
    try {
      return commit(
          edit.operation(),
          edit.added(),
          (current, draft) -> attempts.apply(current.orElseThrow(), draft));
    } catch (CommitStateUnknownException e) {
      mayHaveCommitted = true;
      throw e;
    } finally {
      attempts.tidy(mayHaveCommitted || changed);
    }
  }

  /** Exchanges files for others with the same rows, which leaves the data version as it is. */
  public Snapshot repack(List<Repacked> groups) {
    List<DataFile> removed = groups.stream().flatMap(g -> g.removed().stream()).toList();
    List<ManifestEntry> added = new ArrayList<>();
    for (Repacked group : groups) {
      WantedFiles old = new WantedFiles(group.removed());
      LongSummaryStatistics versions = new LongSummaryStatistics();
      Objects.requireNonNull(base)
          .forEach(
              old::mayBeUnder,
              entry -> {
                if (old.include(entry.file())) {
                  versions.accept(entry.first());
                  versions.accept(entry.last());
                }
              });
      for (DataFile file : group.added()) {
        added.add(new ManifestEntry(file, versions.getMin(), versions.getMax()));
      }
    }
    return commit(
        Operation.REWRITE,
        added.stream().map(ManifestEntry::file).toList(),
        (current, draft) -> {
          conflicts.checkPresent("rewrite the files of", current, removed);
          draft.repack(removed, added);
          return !removed.isEmpty();
        });
  }

  /** Changes the newest definition; {@code change} may be asked more than once. */
  public Snapshot alter(UnaryOperator<TableDefinition> change) {
    return commit(
        Operation.ALTER,
        List.of(),
        (current, draft) -> {
          TableDefinition before = draft.definition();
          draft.define(change.apply(before));
          return !draft.definition().equals(before);
        });
  }

  /** Commits a snapshot with the rows and the definition of an older one. */
  public Snapshot rollBackTo(Snapshot target) {
    return commit(
        Operation.ROLLBACK,
        List.of(),
        (current, draft) -> {
          conflicts.checkRowsUnchanged("roll back", current);
          if (current.equals(Optional.of(target))) {
            return false;
          }
          checkNotExpired(target);
          draft.restore(target);
          // Expiry deletes snapshots, then reads manifests; this is the other way round.
          checkNotExpired(target);
          return true;
        });
  }

  /** Deletes files that were written for this transaction and will not be committed. */
  public void discard(List<DataFile> files) {
    table.storage().discard(files.stream().map(file -> file.location(root())).toList());
  }

  /** Gives up before the commit, and removes the empty folders of a table that never was. */
  public void abort() {
    if (base == null && !committed) {
      new OwnedFolder(table.storage(), root()).tidy();
      table.namespace().ifPresent(namespace -> table.storage().deleteIfEmpty(namespace.folder()));
    }
  }

  /**
   * @param change edits the draft that follows a snapshot, and tells whether to commit it
   */
  private Snapshot commit(
      Operation operation, List<DataFile> added, BiPredicate<Optional<Snapshot>, Draft> change) {
    ManifestWriter manifests = new ManifestWriter(table.manifests());
    Attempts attempts =
        new Attempts(conflicts, kind, definition, operation, epoch, added, change, manifests);
    Commit<TableState> commit;
    try {
      commit = table.log().commit(latest -> attempts.next(latest.map(table::snapshotOf)));
    } catch (CommitStateUnknownException e) {
      throw e;
    } catch (RuntimeException e) {
      table.storage().discard(manifests.writtenOtherThan(List.of()));
      discard(added);
      throw e;
    }
    committed = true;
    changed = attempts.changed();
    table.storage().discard(manifests.writtenOtherThan(commit.state().roots()));
    if (changed) {
      CachedQueries.refreshReadersOf(root());
      afterChange.run();
    } else {
      discard(added);
    }
    return table.snapshotOf(commit);
  }

  private void checkNotExpired(Snapshot target) {
    if (!table.storage().fileExists(table.log().file(target.version()))) {
      throw conflicts.conflict("roll back", "version " + target.version() + " has just expired");
    }
  }
}
