package org.sparkmolap.phi.layout;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.format.FieldIds;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.DataVersion;
import org.sparkmolap.table.FileSet;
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
 */
public record TablePart(
    DataVersion version, StructType schema, List<Integer> roles, FileList files) {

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

  private static long rowsWith(int column, DataFile file) {
    return Objects.requireNonNull(file.summaries().get(column)).values();
  }

  TablePart withFiles(List<DataFile> others) {
    return new TablePart(version, schema, roles, FileList.of(others));
  }

  /** A column whose name and id no column of the table has. */
  private StructField hiddenColumn(String name, DataType type, int offset) {
    String prefix = "_phi_";
    while (anyColumnStartsWith(prefix)) {
      prefix = "_" + prefix;
    }
    StructType unnumbered = new StructType().add(prefix + name, type);
    return FieldIds.assignMissing(unnumbered, FieldIds.maxId(schema) + offset).fields()[0];
  }

  private boolean anyColumnStartsWith(String prefix) {
    return Stream.of(schema.fieldNames())
        .anyMatch(name -> name.toLowerCase(Locale.ROOT).startsWith(prefix));
  }
}
