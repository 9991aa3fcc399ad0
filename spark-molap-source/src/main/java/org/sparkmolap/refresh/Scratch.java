package org.sparkmolap.refresh;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.format.FieldIds;
import org.sparkmolap.read.FileSets;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.deletion.Marking;
import org.sparkmolap.table.deletion.Marks;
import org.sparkmolap.table.manifest.FileList;
import org.sparkmolap.table.storage.Location;
import org.sparkmolap.write.FileSetWriter;
import org.sparkmolap.write.RowMarks;
import org.sparkmolap.write.WriteSpec;

/**
 * The files that one refresh writes on its way. Closing deletes all that it has not been told to
 * keep.
 */
public final class Scratch implements AutoCloseable {
  private final SparkSession spark;
  private final Location root;
  private final Set<String> paths = new HashSet<>();

  public Scratch(SparkSession spark, Location root) {
    this.spark = spark;
    this.root = root;
  }

  /** Runs a query once, for rows that are needed several times. */
  public FileSet store(Dataset<Row> rows) {
    return store(rows, FieldIds.assign(rows.schema().asNullable()));
  }

  /**
   * @param schema the query's columns, each with its id
   */
  public FileSet store(Dataset<Row> rows, StructType schema) {
    List<DataFile> files =
        FileSetWriter.write(rows, WriteSpec.into(root, DataFile.FOLDER, schema).withoutShuffle());
    return new FileSet(root, schema, FileList.of(own(files)));
  }

  /** Answers for files that were just written under the root. */
  public List<DataFile> own(List<DataFile> files) {
    files.forEach(file -> paths.add(file.path()));
    return files;
  }

  /**
   * The files with deletion vectors that hide the chosen rows, and without those that have no row
   * left.
   */
  public List<DataFile> without(FileSet files, UnaryOperator<Dataset<Row>> choice) {
    Marks marks = RowMarks.of(choice.apply(FileSets.addressed(spark, files)), root);
    try {
      Marking marking = Marking.of(root, marks.filesAmong(files), marks);
      paths.addAll(marking.written());
      Map<String, DataFile> left = new LinkedHashMap<>();
      files.forEach(file -> left.put(file.path(), file));
      marking.files().forEach(file -> left.put(file.path(), file));
      return left.values().stream().filter(file -> file.rows() > 0).toList();
    } finally {
      marks.discard(root);
    }
  }

  /** Hands these files, and their deletion vectors, over to a commit. */
  public void keep(List<DataFile> files) {
    files.forEach(file -> paths.removeAll(file.storedIn().keySet()));
  }

  @Override
  public void close() {
    root.storage().discard(paths.stream().map(path -> new Path(root.path(), path)).toList());
  }
}
