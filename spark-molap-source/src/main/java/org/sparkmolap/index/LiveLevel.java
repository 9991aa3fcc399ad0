package org.sparkmolap.index;

import java.util.Objects;
import java.util.Optional;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.derived.Freshness;
import org.sparkmolap.table.derived.TableSource;
import org.sparkmolap.table.manifest.FileList;
import org.sparkmolap.table.storage.Location;

/**
 * A level beside its table as that stands now.
 *
 * @param stale whether the table has changed by more than appends, so that the level is of no use
 * @param unindexed the table's files whose entries the level lacks: all of them if it is stale
 */
public record LiveLevel(Link link, Level level, FileSet stored, boolean stale, FileSet unindexed) {
  static LiveLevel of(Link link, Level level, Location root) {
    // Keys can change, and so can a collation's rules, while the rows stay the same.
    boolean sameMeaning =
        level.step().equals(link.step())
            && level.schema().equals(link.entrySchema())
            && Objects.equals(level.order(), link.order());
    Optional<FileSet> appended =
        sameMeaning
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

  Freshness freshness() {
    return stale ? Freshness.invalid(unindexed.rows()) : Freshness.behindBy(unindexed.rows());
  }
}
