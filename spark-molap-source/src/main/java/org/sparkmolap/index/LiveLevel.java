package org.sparkmolap.index;

import java.util.Optional;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.RowChanges;
import org.sparkmolap.table.derived.Freshness;
import org.sparkmolap.table.derived.TableSource;
import org.sparkmolap.table.manifest.FileList;
import org.sparkmolap.table.storage.Location;

/**
 * A level beside its table as that stands now.
 *
 * @param stale whether the table has changed by more than appends, so that look-ups cannot use the
 *     level
 * @param unindexed the table's files whose entries the level lacks: all of them if it is stale
 */
public record LiveLevel(Link link, Level level, FileSet stored, boolean stale, FileSet unindexed) {
  static LiveLevel of(Link link, Level level, Location root) {
    Optional<FileSet> appended =
        level.step().equals(link.step()) && level.storesEntriesOf(link)
            ? new TableSource(link.table(), link.snapshot()).addedSince(level.source())
            : Optional.empty();
    return new LiveLevel(
        link,
        level,
        level.fileSet(root),
        appended.isEmpty(),
        appended.orElseGet(link.snapshot()::files));
  }

  /** A level that has to be read from its table, since the index has no entries to rely on. */
  public static LiveLevel lost(Link link) {
    Level empty = Level.of(link, new Partitioning(Hash.MURMUR3, 1), FileList.EMPTY);
    return new LiveLevel(
        link, empty, empty.fileSet(link.table().location()), true, link.snapshot().files());
  }

  public boolean current() {
    return !stale && unindexed.isEmpty();
  }

  /** What a refresh has to apply; empty if it must build the level again. */
  Optional<RowChanges> changes() {
    return stale
        ? new TableSource(link.table(), link.snapshot())
            .changesSince(level.source())
            .filter(this::follows)
        : Optional.of(RowChanges.appended(unindexed));
  }

  Freshness freshness() {
    return current()
        ? Freshness.FRESH
        : changes()
            .map(rows -> new Freshness(Freshness.State.BEHIND, rows.rows()))
            .orElse(Freshness.invalid(unindexed.rows()));
  }

  /** The columns may have other names, but must be the very ones that were indexed. */
  private boolean follows(RowChanges changes) {
    return !changes.overwritten()
        && level.storesEntriesOf(link)
        && level
            .step()
            .renamed(changes.columnsBefore(), link.snapshot().schema())
            .equals(Optional.of(link.step()));
  }
}
