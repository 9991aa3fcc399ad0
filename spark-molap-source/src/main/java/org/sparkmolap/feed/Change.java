package org.sparkmolap.feed;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataType$;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.format.FieldIds;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.DataVersion;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.History;
import org.sparkmolap.table.Operation;
import org.sparkmolap.table.RowChanges;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.TableState;
import org.sparkmolap.table.deletion.DeletionVector;
import org.sparkmolap.table.deletion.RowMask;
import org.sparkmolap.table.manifest.FileList;

/** Rows to which one commit did the same thing. */
record Change(Snapshot commit, ChangeType type, FileSet rows) {
  /** All rows of a snapshot, as a stream starts with them. */
  static List<Change> everything(Snapshot snapshot) {
    return List.of(new Change(snapshot, ChangeType.INSERT, snapshot.files()));
  }

  /** Always in the same order. Only a commit that removed rows needs the snapshot before it. */
  static List<Change> of(Table table, Snapshot commit) {
    if (commit.did(Operation.REWRITE) || commit.did(Operation.ALTER)) {
      return List.of();
    }
    if (commit.did(Operation.CREATE)) {
      return everything(commit);
    }
    DataVersion now = commit.dataVersion();
    if (commit.did(Operation.APPEND)) {
      return table
          .appendedSince(new DataVersion(now.lineage(), commit.version() - 1), commit)
          .stream()
          .map(rows -> new Change(commit, ChangeType.INSERT, rows))
          .toList();
    }
    Snapshot parent = snapshot(table, commit.version() - 1);
    RowChanges changes = History.of(parent, commit);
    FileSet removed = parent.files().with(changes.removed().list());
    TableState.Updates updates = commit.state().updates();
    if (updates == null) {
      return List.of(
          new Change(commit, ChangeType.DELETE, removed),
          new Change(commit, ChangeType.INSERT, changes.added()));
    }
    Map<String, DeletionVector> updated = new HashMap<>();
    removed
        .with(FileList.listedBy(updates.before()))
        .forEach(file -> updated.put(file.path(), file.deletions().orElseThrow()));
    List<DataFile> deleted = new ArrayList<>();
    List<DataFile> before = new ArrayList<>();
    removed.forEach(
        file -> {
          DeletionVector vector = updated.get(file.path());
          if (vector != null) {
            before.add(
                file.masked(new RowMask(file.storedRows() - vector.rows(), vector, List.of())));
          }
          deleted.add(vector == null ? file : file.masked(RowMask.hidingToo(file.mask(), vector)));
        });
    FileSet after = commit.files().with(FileList.listedBy(updates.after()));
    return List.of(
        new Change(
            commit,
            ChangeType.DELETE,
            removed.withFiles(deleted.stream().filter(file -> file.rows() > 0).toList())),
        new Change(commit, ChangeType.UPDATE_PREIMAGE, removed.withFiles(before)),
        new Change(commit, ChangeType.UPDATE_POSTIMAGE, after),
        new Change(commit, ChangeType.INSERT, after.withFiles(changes.added().notIn(after))));
  }

  /** Of a version that has been committed. */
  static Snapshot snapshot(Table table, long version) {
    return table
        .find(version)
        .orElseThrow(
            () ->
                SourceError.CHANGES_EXPIRED
                    .with(
                        table,
                        version,
                        table.log().versions().stream().findFirst().orElse(version + 1))
                    .illegalState());
  }

  boolean removes() {
    return type != ChangeType.INSERT && !rows.isEmpty();
  }

  Change withFiles(List<DataFile> some) {
    return new Change(commit, type, rows.withFiles(some));
  }

  /**
   * The rows under a reader's columns. A table that was replaced knows its columns by other ids,
   * and then names count.
   */
  FileSet readAs(Table table, StructType columns) {
    if (Arrays.stream(columns.fields())
        .anyMatch(column -> FieldIds.find(rows.schema(), FieldIds.id(column)).isPresent())) {
      if (fits(rows.schema(), columns)) {
        return new FileSet(rows.location(), columns, rows.list());
      }
    } else if (DataType$.MODULE$.equalsIgnoreCompatibleNullability(
        FieldIds.strip(rows.schema()), FieldIds.strip(columns))) {
      return rows;
    }
    throw SourceError.CHANGES_OF_OTHER_COLUMNS
        .with(
            table,
            commit.version(),
            FieldIds.strip(rows.schema()).toDDL(),
            FieldIds.strip(columns).toDDL())
        .illegalState();
  }

  /**
   * Not if the stored type is wider, as it may have been before a rollback, or allows NULLs that
   * the reader does not expect.
   */
  private static boolean fits(DataType stored, DataType read) {
    if (stored instanceof StructType from && read instanceof StructType to) {
      return Arrays.stream(to.fields())
          .allMatch(
              field ->
                  FieldIds.find(from, FieldIds.id(field))
                      .map(
                          own ->
                              (field.nullable() || !own.nullable())
                                  && fits(own.dataType(), field.dataType()))
                      .orElse(field.nullable()));
    }
    if (stored instanceof ArrayType from && read instanceof ArrayType to) {
      return (to.containsNull() || !from.containsNull())
          && fits(from.elementType(), to.elementType());
    }
    if (stored instanceof MapType from && read instanceof MapType to) {
      return (to.valueContainsNull() || !from.valueContainsNull())
          && fits(from.keyType(), to.keyType())
          && fits(from.valueType(), to.valueType());
    }
    return stored.equals(read) || Cast.canUpCast(stored, read);
  }
}
