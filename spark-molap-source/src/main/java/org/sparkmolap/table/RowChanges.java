package org.sparkmolap.table;

import org.apache.spark.sql.types.StructType;
import org.sparkmolap.table.manifest.FileList;

/**
 * The rows that came and went between two snapshots. Counting repeats, the later rows are the
 * earlier ones plus {@code added} less {@code removed}. Both sets have the later columns.
 *
 * @param columnsBefore the earlier columns
 * @param net whether every added row is still there, and every removed one was there at the start.
 *     Compaction gives rows other places, so one that came before it and went after it is in both
 *     sets.
 * @param overwritten whether an overwrite in between left none of the rows
 */
public record RowChanges(
    FileSet added, FileSet removed, StructType columnsBefore, boolean net, boolean overwritten) {
  public static RowChanges appended(FileSet rows) {
    return new RowChanges(rows, rows.with(FileList.EMPTY), rows.schema(), true, false);
  }

  public long rows() {
    return added.rows() + removed.rows();
  }

  public boolean columnsChanged() {
    return !Columns.same(columnsBefore, added.schema());
  }

  /** These changes, and then later ones. */
  RowChanges then(RowChanges later) {
    return new RowChanges(
        later.added.with(added.list().and(later.added.list())),
        later.removed.with(removed.list().and(later.removed.list())),
        columnsBefore,
        net && later.net && (added.isEmpty() || later.removed.isEmpty()),
        overwritten || later.overwritten);
  }
}
