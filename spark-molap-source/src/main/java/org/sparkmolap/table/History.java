package org.sparkmolap.table;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.roaringbitmap.RoaringBitmap;
import org.sparkmolap.table.deletion.RowMask;
import org.sparkmolap.table.deletion.VectorFile;
import org.sparkmolap.table.manifest.FileList;
import org.sparkmolap.table.storage.Location;
import org.sparkmolap.table.storage.MetadataFiles;
import org.sparkmolap.table.storage.Storage;

/** Finds {@link RowChanges} by comparing a table's snapshots. */
public final class History {
  private History() {}

  /**
   * Empty if the table never had that version, if a snapshot since has expired, or if its columns
   * have since been replaced or rolled back. Appends alone need no old snapshot.
   */
  public static Optional<RowChanges> since(Table table, DataVersion earlier, Snapshot now) {
    if (earlier.equals(now.dataVersion())) {
      return Optional.of(RowChanges.appended(now.files().with(FileList.EMPTY)));
    }
    try {
      return table
          .appendedSince(earlier, now)
          .map(RowChanges::appended)
          .or(() -> backTo(table, earlier, now).flatMap(History::along));
    } catch (MetadataFiles.Missing expiredMeanwhile) {
      return Optional.empty();
    }
  }

  /**
   * The snapshots from the last one that held a version up to this one; empty if any has expired.
   */
  public static Optional<List<Snapshot>> backTo(Table table, DataVersion earlier, Snapshot now) {
    Deque<Snapshot> path = new ArrayDeque<>(List.of(now));
    while (!path.getFirst().dataVersion().equals(earlier)) {
      long version = path.getFirst().version() - 1;
      Optional<Snapshot> parent =
          version < earlier.sequence() ? Optional.empty() : table.find(version);
      if (parent.filter(found -> found.tableId().equals(now.tableId())).isEmpty()) {
        return Optional.empty();
      }
      path.addFirst(parent.get());
    }
    return Optional.of(List.copyOf(path));
  }

  /** What one commit did. */
  public static RowChanges of(Snapshot parent, Snapshot commit) {
    return parent.dataVersion().equals(commit.dataVersion())
        ? RowChanges.appended(commit.files().with(FileList.EMPTY))
        : difference(parent, commit, commit.did(Operation.ROLLBACK));
  }

  /** Compares the ends of each stretch in which files only come, lose rows and go. */
  private static Optional<RowChanges> along(List<Snapshot> path) {
    Snapshot start = path.get(0);
    RowChanges all = RowChanges.appended(start.files().with(FileList.EMPTY));
    for (int i = 1; i < path.size(); i++) {
      Snapshot parent = path.get(i - 1);
      Snapshot commit = path.get(i);
      // A rollback may bring back a dropped column, whose values compaction has since left out.
      if (commit.did(Operation.REPLACE)
          || (commit.did(Operation.ROLLBACK) && !Columns.same(parent.schema(), commit.schema()))) {
        return Optional.empty();
      }
      if (commit.did(Operation.REWRITE)
          || commit.did(Operation.ROLLBACK)
          || commit.did(Operation.OVERWRITE)) {
        all = all.then(difference(start, parent, false)).then(of(parent, commit));
        start = commit;
      }
    }
    return Optional.of(all.then(difference(start, path.get(path.size() - 1), false)));
  }

  /**
   * @param restores whether deleted rows may have come back
   */
  private static RowChanges difference(Snapshot before, Snapshot after, boolean restores) {
    FileSet files = after.files();
    Map<String, DataFile> old = new LinkedHashMap<>();
    before.files().differingFrom(files).forEach(file -> old.put(file.path(), file));
    List<DataFile> added = new ArrayList<>();
    List<DataFile> removed = new ArrayList<>();
    for (DataFile now : files.differingFrom(before.files())) {
      DataFile then = old.remove(now.path());
      if (then == null) {
        added.add(now);
      } else if (restores) {
        lost(now, then, countLost(files.location(), now, then)).ifPresent(added::add);
        lost(then, now, countLost(files.location(), then, now)).ifPresent(removed::add);
      } else {
        lost(then, now, then.rows() - now.rows()).ifPresent(removed::add);
      }
    }
    removed.addAll(old.values());
    boolean overwritten =
        after.did(Operation.OVERWRITE) && !old.isEmpty() && old.size() == before.fileCount();
    return new RowChanges(
        files.withFiles(added), files.withFiles(removed), before.schema(), true, overwritten);
  }

  /** The rows that one form of a file has and another lacks, which are so many. */
  private static Optional<DataFile> lost(DataFile from, DataFile to, long rows) {
    return to.deletions()
        .filter(any -> rows > 0)
        .map(
            deleted ->
                from.masked(
                    new RowMask(
                        from.storedRows() - rows, deleted, from.deletions().stream().toList())));
  }

  private static long countLost(Location root, DataFile from, DataFile to) {
    return RoaringBitmap.andNot(deleted(root, to), deleted(root, from)).getLongCardinality();
  }

  private static RoaringBitmap deleted(Location root, DataFile file) {
    return file.deletions()
        .map(
            vector ->
                Storage.attempt(
                    "read",
                    vector.location(root.path()),
                    () -> VectorFile.read(root.storage().client(), root.path(), vector)))
        .orElseGet(RoaringBitmap::new);
  }
}
