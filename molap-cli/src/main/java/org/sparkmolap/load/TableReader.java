package org.sparkmolap.load;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonGenerator;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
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
    Optional<Dataset<Row>> managed = table.readManaged(spark);
    if (managed.isPresent()) {
      if (!options.textColumns.isEmpty()) {
        throw new LoadException(
            table.root,
            "its columns have types of their own. Leave out --text, and cast them in molap sql.");
      }
      notes.accept("Read by its own library");
      return managed.get();
    }
    return switch (table.format(options)) {
      case PARQUET -> new ParquetTable(spark, table, notes).read(options, expected);
      case CSV -> stage(new CsvTable(table.texts(), options, expected, notes));
      case JSON -> {
        boolean caseSensitive = spark.sessionState().conf().caseSensitiveAnalysis();
        JsonShape.Rules rules = new JsonShape.Rules(options, caseSensitive);
        yield stage(new JsonTable(table.texts(), rules, expected, notes));
      }
    };
  }

  @Override
  public void close() throws IOException {
    stagingFileSystem.delete(staging, true);
  }

  private Dataset<Row> stage(StagedTable table) throws IOException {
    Path file = new Path(staging, "rows.json");
    OutputStream bytes = stagingFileSystem.create(file);
    // If the process is interrupted, Hadoop's shutdown hook removes the copy.
    stagingFileSystem.deleteOnExit(staging);
    Synonyms synonyms = new Synonyms(Synonyms.REMEMBERED_VALUES);
    try (JsonGenerator out = LINES.createGenerator(bytes)) {
      table.write(out, synonyms);
    }
    synonyms.report(notes);
    return spark
        .read()
        .schema(table.stagedSchema())
        .option("mode", "FAILFAST")
        .json(withoutGlobs(file))
        .toDF(table.names());
  }

  /** Spark's readers take a path as a pattern. */
  static String withoutGlobs(Path path) {
    return path.toString().replaceAll("[\\\\*?\\[\\]{}]", "\\\\$0");
  }
}
