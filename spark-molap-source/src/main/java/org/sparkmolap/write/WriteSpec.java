package org.sparkmolap.write;

import java.io.Serializable;
import java.util.List;
import java.util.function.Consumer;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.TableDefinition;
import org.sparkmolap.table.storage.Location;

/**
 * Says where {@link FileSetWriter} puts its files, and how it arranges their rows. Each method that
 * sets something returns a changed copy. Columns are named exactly.
 */
public final class WriteSpec implements Serializable, Cloneable {
  private static final long serialVersionUID = 1;
  private static final int MIN_BLOCK_BYTES = 1 << 10;
  private static final int MAX_BUCKETS = 1 << 20;

  /** Lets a caller hold a write's tasks up. */
  public interface Pace extends Serializable {
    /** Gives what one task runs each time that it has shuffled, sorted or written a row. */
    Runnable forTask();
  }

  private final Path root;
  private final transient Configuration hadoopConf;
  private final String folder;
  private final StructType schema;
  private List<String> dimensions = List.of();
  private List<String> groupColumns = List.of();
  private List<String> sortColumns = List.of();
  private WriteOptions options = WriteOptions.DEFAULT;
  private @Nullable String bucketColumn;
  private int buckets = 1;
  private boolean shuffles = true;
  private int backgroundTasks;
  private Pace pace = () -> () -> {};
  private transient @Nullable Dataset<Row> sampleSource;

  private WriteSpec(Location root, String folder, StructType schema) {
    this.root = root.path();
    this.hadoopConf = root.storage().conf();
    this.folder = folder;
    this.schema = schema;
  }

  /**
   * Files in {@code root/folder}, whose paths are told relative to {@code root}.
   *
   * @param schema the columns to store, each with its id
   */
  public static WriteSpec into(Location root, String folder, StructType schema) {
    return new WriteSpec(root, folder, schema);
  }

  /** A table's own files, packed as its definition says. */
  public static WriteSpec ofTable(Location root, TableDefinition definition) {
    return into(root, DataFile.FOLDER, definition.storedSchema())
        .dimensions(definition.dimensions())
        .options(WriteOptions.parse(definition.properties()));
  }

  /** Packs rows by these columns. With none, rows keep their order of arrival. */
  public WriteSpec dimensions(List<String> columns) {
    return with(copy -> copy.dimensions = List.copyOf(columns));
  }

  public WriteSpec options(WriteOptions newOptions) {
    return with(copy -> copy.options = newOptions);
  }

  /** No file spans two buckets. The column is an INT in {@code [0, count)}, and is not stored. */
  public WriteSpec bucketedBy(String column, int count) {
    if (count < 1 || count > MAX_BUCKETS) {
      throw SourceError.BUCKET_COUNT_OUT_OF_RANGE.with(count, MAX_BUCKETS).illegalArgument();
    }
    return with(
        copy -> {
          copy.bucketColumn = column;
          copy.buckets = count;
        });
  }

  /**
   * Orders each bucket's rows by these stored BOOLEAN or INT columns first, and ends a container
   * where they change unless it is still tiny. NULL counts as false or 0. A BOOLEAN takes one bit
   * and an INT 32; columns past the first 40 bits are ignored.
   */
  public WriteSpec groupedBy(List<String> columns) {
    return with(copy -> copy.groupColumns = List.copyOf(columns));
  }

  /** Sorts each file's groups by these columns, NULL first, in place of dimensions. */
  public WriteSpec sortedBy(List<String> columns) {
    return with(copy -> copy.sortColumns = List.copyOf(columns));
  }

  /**
   * Fits the grid to other rows, which are cheaper to compute and about as many. They need only the
   * dimensions, or the first sort column.
   */
  public WriteSpec sampledFrom(Dataset<Row> rows) {
    return with(copy -> copy.sampleSource = rows);
  }

  /** Has each partition of the input arrange and write its own rows, all in one job. */
  public WriteSpec withoutShuffle() {
    return with(copy -> copy.shuffles = false);
  }

  /**
   * Leaves room for other work: runs at most so many tasks at once, each at its pace. It takes no
   * sample, and so does not spread one bucket over several tasks.
   */
  public WriteSpec inBackground(int tasks, Pace newPace) {
    return with(
        copy -> {
          copy.backgroundTasks = tasks;
          copy.pace = newPace;
        });
  }

  /** 0 unless the write runs in the background. */
  int backgroundTasks() {
    return backgroundTasks;
  }

  Pace pace() {
    return pace;
  }

  Path root() {
    return root;
  }

  /** On the driver only. */
  Configuration hadoopConf() {
    return hadoopConf;
  }

  String folder() {
    return folder;
  }

  StructType schema() {
    return schema;
  }

  /** The columns that span the grid. Sorted rows lie along one axis. */
  List<String> axes() {
    return sortColumns.isEmpty() ? dimensions : sortColumns.subList(0, 1);
  }

  List<String> groupColumns() {
    return groupColumns;
  }

  List<String> sortColumns() {
    return sortColumns;
  }

  WriteOptions writeOptions() {
    return options;
  }

  /** From the default size up, a very wide table gets more, or its blocks would be tiny. */
  long containerBytes() {
    long asked = options.containerBytes();
    return asked < WriteOptions.DEFAULT.containerBytes()
        ? asked
        : Math.max(asked, (long) MIN_BLOCK_BYTES * schema.size());
  }

  @Nullable String bucketColumn() {
    return bucketColumn;
  }

  int buckets() {
    return buckets;
  }

  boolean shuffles() {
    return shuffles;
  }

  @Nullable Dataset<Row> sampleSource() {
    return sampleSource;
  }

  /**
   * The fields of a row on its way to a file: the stored columns, then its bucket if it has one.
   */
  int rowFields() {
    return schema.size() + (bucketColumn == null ? 0 : 1);
  }

  int[] ordinals(List<String> columns) {
    return columns.stream().mapToInt(schema::fieldIndex).toArray();
  }

  private WriteSpec with(Consumer<WriteSpec> change) {
    try {
      WriteSpec copy = (WriteSpec) super.clone();
      change.accept(copy);
      return copy;
    } catch (CloneNotSupportedException e) {
      throw new AssertionError(e);
    }
  }
}
