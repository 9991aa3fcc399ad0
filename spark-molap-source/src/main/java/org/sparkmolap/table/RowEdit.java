package org.sparkmolap.table;

import java.util.List;
import java.util.stream.Stream;
import org.sparkmolap.table.deletion.Marks;

/**
 * What one statement does to a table's rows. An update is a deletion and an insertion.
 *
 * @param operation the name of its commit
 * @param dropped files all of whose rows it deletes
 * @param scanned holds every file with a marked row
 * @param deleted marks the rows that it deletes
 * @param updated marks the rows that it updates
 * @param inserted holds the new rows
 * @param rewritten holds the updated rows
 */
public record RowEdit(
    Operation operation,
    List<DataFile> dropped,
    FileSet scanned,
    Marks deleted,
    Marks updated,
    List<DataFile> inserted,
    List<DataFile> rewritten) {
  /** Whether what others have committed since the statement began rules it out. */
  public interface Obstacle {
    Obstacle NONE = (begun, now) -> false;

    boolean liesBetween(Snapshot begun, Snapshot now);
  }

  /** One that updates no row. */
  public static RowEdit of(
      Operation operation,
      List<DataFile> dropped,
      FileSet scanned,
      Marks deleted,
      List<DataFile> inserted) {
    return new RowEdit(operation, dropped, scanned, deleted, Marks.NONE, inserted, List.of());
  }

  List<DataFile> added() {
    return Stream.concat(inserted.stream(), rewritten.stream()).toList();
  }

  Marks marks() {
    return Marks.union(List.of(deleted, updated));
  }
}
