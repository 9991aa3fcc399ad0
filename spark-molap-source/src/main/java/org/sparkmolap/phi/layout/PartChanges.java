package org.sparkmolap.phi.layout;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.sparkmolap.partition.keys.Role;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.storage.Location;

/**
 * What one table's part lacks. A first build is the case in which all rows are new.
 *
 * @param old the part as it was, which may have no files
 * @param added the table's files that are not in it
 * @param moving those of the old files that hold an orphan whose parent has arrived
 */
record PartChanges(TablePart old, FileSet added, List<DataFile> moving) {

  /** Finds the files to place again. Only a table that gained rows can have gained a parent. */
  PartChanges withMoving(SlotAssignment slots, List<Role> lookingUp) {
    int buckets = slots.roles().buckets();
    List<DataFile> orphans =
        orphans(buckets, slots.frames().sources().namespace().layoutLocation());
    if (orphans.isEmpty()) {
      return this;
    }
    Set<Integer> touched = new HashSet<>();
    for (Role role : lookingUp) {
      Dataset<Row> rows =
          slots.frames().read(old.withFiles(orphans)).where(col(Frames.role(role.id())));
      slots
          .assign(rows, role, "slot")
          .where(slots.bucket("slot").notEqual(col(Frames.BUCKET)))
          .select(Frames.BUCKET)
          .distinct()
          .collectAsList()
          .forEach(row -> touched.add(buckets + row.getInt(0)));
    }
    return new PartChanges(
        old, added, orphans.stream().filter(file -> touched.contains(file.bucket())).toList());
  }

  List<DataFile> orphans(int buckets, Location layout) {
    return old.fileSet(layout).files(file -> file.bucket() >= buckets);
  }

  boolean isEmpty() {
    return added.rows() == 0 && moving.isEmpty();
  }

  /**
   * The rows to place, with a column for each role that is TRUE where the row needs a slot in it.
   */
  Dataset<Row> pending(Frames frames) {
    Dataset<Row> rows = frames.read(added);
    for (int role : old.roles()) {
      rows = rows.withColumn(Frames.role(role), lit(true));
    }
    return moving.isEmpty()
        ? rows
        : rows.union(frames.read(old.withFiles(moving)).drop(Frames.BUCKET));
  }
}
