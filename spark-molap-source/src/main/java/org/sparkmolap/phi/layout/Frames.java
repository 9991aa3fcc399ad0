package org.sparkmolap.phi.layout;

import static org.apache.spark.sql.functions.col;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.format.FieldIds;
import org.sparkmolap.read.FileSets;
import org.sparkmolap.refresh.WantedKeys;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.storage.Location;

/**
 * Tables as DataFrames. Columns are named by position, so that no name of a user's is ever parsed
 * or can collide with one of ours.
 *
 * @param narrow whether so few rows are to be placed that their keys may be broadcast, and other
 *     tables read only where they hold one
 */
record Frames(SparkSession spark, NamespaceTables sources, boolean narrow) {
  static final String BUCKET = "bucket";

  static String column(int position) {
    return "c" + position;
  }

  static String role(int id) {
    return "role" + id;
  }

  /** A part's files, under the names of these frames. */
  static FileSet renamed(TablePart part, Location root) {
    Stream<String> hidden =
        Stream.concat(Stream.of(BUCKET), part.roles().stream().map(Frames::role));
    return renamed(part.fileSet(root), Stream.concat(columns(part.schema()), hidden).toList());
  }

  Dataset<Row> all(String table) {
    return read(sources.snapshot(table).files());
  }

  /** Some of a table's files. */
  Dataset<Row> read(FileSet files) {
    return FileSets.read(spark, renamed(files));
  }

  /** Some of a table's files, under the names of these frames. */
  static FileSet renamed(FileSet files) {
    return renamed(files, columns(files.schema()).toList());
  }

  static Dataset<Row> select(Dataset<Row> rows, List<String> columns) {
    return rows.select(columns.stream().map(functions::col).toArray(Column[]::new));
  }

  /** A part's rows, each with its slot as one more column. */
  Dataset<Row> withSlots(TablePart part, int buckets, String column) {
    FileSet files = part.fileSet(sources.namespace().layoutLocation());
    return read(part.withFiles(files.files(file -> file.bucket() < buckets)))
        .withColumn(column, col(BUCKET))
        .union(
            read(part.withFiles(files.files(file -> file.bucket() >= buckets)))
                .withColumn(column, col(BUCKET).plus(buckets)));
  }

  Dataset<Row> read(TablePart part) {
    return FileSets.read(spark, renamed(part, sources.namespace().layoutLocation()));
  }

  List<String> names(String table, List<String> columns) {
    StructType schema = sources.snapshot(table).schema();
    return columns.stream().map(name -> column(schema.fieldIndex(name))).toList();
  }

  /** Columns of a table, in the types in which they are hashed. */
  Key key(String table, List<String> columns) {
    List<DataType> types =
        KeyTypes.hashedAs(sources.snapshot(table).schema(), columns).orElseThrow();
    return new Key(names(table, columns), types);
  }

  Key primaryKey(String table) {
    return key(table, sources.primaryKey(table));
  }

  /** At least those rows whose key is among the wanted, which are {@link Key#renamed} columns. */
  Dataset<Row> atLeast(Dataset<Row> rows, Key key, Dataset<Row> wanted) {
    if (!narrow) {
      return rows;
    }
    Column known =
        Stream.of(key.renamedColumns()).map(Column::isNotNull).reduce(Column::and).orElseThrow();
    return new WantedKeys(wanted.select(key.renamedColumns()).where(known))
        .atLeast(rows, key.names());
  }

  private static Stream<String> columns(StructType schema) {
    return IntStream.range(0, schema.size()).mapToObj(Frames::column);
  }

  private static FileSet renamed(FileSet files, List<String> names) {
    StructField[] fields = files.schema().fields().clone();
    for (int i = 0; i < fields.length; i++) {
      // Without its metadata a CHAR column is not padded in comparisons, as it is not in its hash.
      fields[i] = FieldIds.field(names.get(i), fields[i].dataType(), true, FieldIds.id(fields[i]));
    }
    return new FileSet(files.location(), new StructType(fields), files.list());
  }
}
