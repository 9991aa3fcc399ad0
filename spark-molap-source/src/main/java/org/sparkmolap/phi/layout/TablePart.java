package org.sparkmolap.phi.layout;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.format.FieldIds;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.DataVersion;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.Names;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.manifest.FileList;
import org.sparkmolap.table.storage.Location;

/**
 * One table's rows in a layout. Beside the table's columns each row has its bucket, and its bit
 * mask as one column for each role: TRUE if the row is there for that role, and else NULL.
 *
 * <p>A file's {@code bucket} is a <em>slot</em>. Slot {@code b} holds rows that stay in bucket
 * {@code b}. Slot {@code buckets + b} holds rows that are in bucket {@code b} only because a parent
 * is missing, and that move when it arrives.
 *
 * @param version the rows that were laid out
 * @param schema the table's columns
 * @param roles the ids of the roles that are stored
 * @param firstHiddenId the id of the bucket's column, which those of the roles follow
 */
public record TablePart(
    DataVersion version,
    StructType schema,
    List<Integer> roles,
    FileList files,
    int firstHiddenId) {
  /** No table will ever give out this id, or a higher one. */
  private static final int BEYOND_ALL_COLUMNS = 1 << 30;

  public TablePart {
    // Format 1 stored no such number, and went on from the table's ids.
    firstHiddenId = firstHiddenId == 0 ? FieldIds.maxId(schema) + 1 : firstHiddenId;
  }

  static TablePart empty(Snapshot table, List<Integer> roles) {
    return new TablePart(
        table.dataVersion(), table.schema(), roles, FileList.EMPTY, BEYOND_ALL_COLUMNS);
  }

  /** Whether the files can be read with a later schema of the table. */
  boolean suits(StructType later) {
    return FieldIds.maxId(later) < firstHiddenId;
  }

  /** The same files, standing for a later snapshot whose schema they suit. */
  TablePart asOf(Snapshot table) {
    return new TablePart(table.dataVersion(), table.schema(), roles, files, firstHiddenId);
  }

  /** The files, with the table's columns first and then the bucket and the roles. */
  public FileSet fileSet(Location root) {
    List<StructField> fields = new ArrayList<>(List.of(schema.fields()));
    fields.add(hiddenColumn("bucket", DataTypes.IntegerType, 0));
    roles.forEach(role -> fields.add(roleColumn(role)));
    return new FileSet(root, DataTypes.createStructType(fields), files);
  }

  public StructField roleColumn(int role) {
    return hiddenColumn("role_" + role, DataTypes.BooleanType, 1 + role);
  }

  /** How many rows a role has in each bucket. */
  public long[] rowsPerBucket(int role, int buckets, Location root) {
    int column = FieldIds.id(roleColumn(role));
    long[] rows = new long[buckets];
    fileSet(root).forEach(file -> rows[file.bucket() % buckets] += rowsWith(column, file));
    return rows;
  }

  /** The files that hold any row of a role. */
  public FileSet filesOf(int role, Location root) {
    int column = FieldIds.id(roleColumn(role));
    FileSet all = fileSet(root);
    return all.withFiles(all.files(file -> rowsWith(column, file) > 0));
  }

  /**
   * Exact if no row of the file is deleted, and otherwise in proportion. It is 0 only if there is
   * none.
   */
  private static long rowsWith(int column, DataFile file) {
    long stored = Objects.requireNonNull(file.summaries().get(column)).values();
    return file.hiddenRows() == 0
        ? stored
        : (long) Math.ceil((double) stored * (double) file.rows() / (double) file.storedRows());
  }

  TablePart withFiles(List<DataFile> others) {
    return with(FileList.of(others));
  }

  TablePart with(FileList others) {
    return new TablePart(version, schema, roles, others, firstHiddenId);
  }

  /** A column whose name and id no column of the table has. */
  private StructField hiddenColumn(String name, DataType type, int offset) {
    return FieldIds.field(
        Names.unusedPrefix("_phi_", schema) + name, type, true, firstHiddenId + offset);
  }
}
