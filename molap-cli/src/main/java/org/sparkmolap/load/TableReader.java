package org.sparkmolap.load;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonGenerator;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/** Reads one table's files as a DataFrame, which is good until the reader is closed. */
public final class TableReader implements Closeable {
  private static final JsonFactory LINES =
      new JsonFactoryBuilder().rootValueSeparator("\n").build();

  private final SparkSession spark;
  private final ReadOptions options;
  private final Consumer<String> notes;
  private final Path staging;
  private final FileSystem stagingFileSystem;

  /**
   * @param scratch a folder that the executors can read
   * @param notes is told what was detected
   */
  public TableReader(SparkSession spark, Path scratch, ReadOptions options, Consumer<String> notes)
      throws IOException {
    this.spark = spark;
    this.options = options;
    Set<String> told = new HashSet<>();
    this.notes =
        note -> {
          if (told.add(note)) {
            notes.accept(note);
          }
        };
    this.stagingFileSystem = scratch.getFileSystem(spark.sparkContext().hadoopConfiguration());
    this.staging = new Path(scratch, "_load-" + UUID.randomUUID());
  }

  /**
   * @param expected the columns of the table that the rows will join; empty for a new table
   */
  public Dataset<Row> read(TableFiles table, StructType expected) throws IOException {
    List<TextFile> texts =
        table.files.stream().map(file -> new TextFile(table.fileSystem, file)).toList();
    return switch (table.format) {
      case PARQUET -> parquet(table);
      case CSV -> csv(table, texts, expected);
      case JSON -> json(table, texts);
    };
  }

  @Override
  public void close() throws IOException {
    stagingFileSystem.delete(staging, true);
  }

  private Dataset<Row> parquet(TableFiles table) {
    notes.accept("Parquet");
    return spark.read().option("mergeSchema", true).parquet(withoutGlobs(table.root));
  }

  private Dataset<Row> csv(TableFiles table, List<TextFile> texts, StructType expected)
      throws IOException {
    for (Path file : table.files) {
      if (file.getParent().depth() > table.root.depth()
          && file.getParent().getName().contains("=")) {
        throw new LoadException(
            table.root,
            "its folders are named for a column's values, which only Parquet may be. Use molap sql: CREATE TABLE ... AS SELECT * FROM csv.`<folder>`.");
      }
    }
    CsvTable csv = new CsvTable(texts, options, expected, notes);
    try (JsonGenerator out = stage()) {
      csv.write(out);
    }
    return staged(spark.read().schema(csv.stagedSchema())).toDF(csv.names());
  }

  private Dataset<Row> json(TableFiles table, List<TextFile> texts) throws IOException {
    try (JsonGenerator out = stage()) {
      for (TextFile text : texts) {
        JsonLines.copy(text, options, out, notes);
      }
    }
    Dataset<Row> rows = staged(spark.read().option("prefersDecimal", true));
    if (rows.schema().isEmpty()) {
      throw new LoadException(table.root, "it holds no JSON object with a field.");
    }
    return rows;
  }

  private JsonGenerator stage() throws IOException {
    OutputStream file = stagingFileSystem.create(new Path(staging, "rows.json"));
    // If the process is interrupted, Hadoop's shutdown hook removes the copy.
    stagingFileSystem.deleteOnExit(staging);
    return LINES.createGenerator(file);
  }

  private Dataset<Row> staged(DataFrameReader reader) {
    return reader.option("mode", "FAILFAST").json(withoutGlobs(new Path(staging, "rows.json")));
  }

  /** Spark's readers take a path as a pattern. */
  private static String withoutGlobs(Path path) {
    return path.toString().replaceAll("[\\\\*?\\[\\]{}]", "\\\\$0");
  }
}
