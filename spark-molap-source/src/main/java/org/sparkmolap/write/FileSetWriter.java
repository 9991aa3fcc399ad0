package org.sparkmolap.write;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.catalyst.util.CharVarcharUtils;
import org.apache.spark.sql.execution.SQLExecution;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.format.StorableTypes;
import org.sparkmolap.partition.ChunkOrder;
import org.sparkmolap.partition.Regions;
import org.sparkmolap.table.DataFile;
import scala.Option;

/** Plans and runs a write of rows to data files. It commits nothing, and a failure leaves none. */
public final class FileSetWriter {
  /** One task writes a scan of up to this many stored bytes, with no job to sample it first. */
  private static final long SMALL_SCAN_BYTES = 2 << 20;

  /** Rows that take this much memory make a file of about 100 MB. */
  private static final long MAX_TASK_BYTES = 512 << 20;

  /** Using another core is not worth another file for less than this. */
  private static final long MIN_TASK_BYTES = 32 << 20;

  private static final int MAX_TASKS = 1 << 16;

  private static final int MAX_UNSHUFFLED_PARTITIONS = 8;

  /** The share of a table's containers that a slice may read in addition, to spare the shuffle. */
  private static final double MAX_EXTRA_SLICE_SHARE = 0.03;

  /** The files of a write, and the dimensions by which it packed them. */
  public record Written(List<DataFile> files, List<String> dimensions) {}

  private final SparkSession spark;
  private final Input input;
  private final Destination destination;

  private FileSetWriter(SparkSession spark, Input input, Destination destination) {
    this.spark = spark;
    this.input = input;
    this.destination = destination;
  }

  /** Writes the columns that the spec names, and returns the files, none of which is empty. */
  public static List<DataFile> write(Dataset<Row> rows, WriteSpec spec) {
    return write(rows, spec, List.of(), Map.of()).files();
  }

  /** The same, but a spec with no dimensions gets some of these columns. */
  public static Written writeChoosing(Dataset<Row> rows, WriteSpec spec, StructType columns) {
    return write(
        rows,
        spec,
        spec.axes().isEmpty() ? AutoDimensions.candidates(columns) : List.of(),
        Map.of());
  }

  /**
   * @param candidates if there are any, the dimensions are chosen among these columns
   */
  static Written write(
      Dataset<Row> rows, WriteSpec spec, List<String> candidates, Map<String, String> options) {
    StorableTypes.check(spec.schema());
    Dimensions.check(spec.axes(), spec.schema());
    Dataset<Row> query = conform(rows, spec);
    return SQLExecution.withNewExecutionId(
        query.queryExecution(),
        Option.apply("molap write"),
        () -> {
          try (Input input = new Input(query)) {
            SparkSession spark = query.sparkSession();
            return new FileSetWriter(spark, input, new Destination(spec, spark, options))
                .run(spec, candidates);
          }
        });
  }

  private Written run(WriteSpec spec, List<String> candidates) {
    if (!candidates.isEmpty()) {
      Sample sample = input.sample(candidates);
      List<String> chosen = AutoDimensions.choose(sample);
      return new Written(writeSampled(spec.dimensions(chosen), sample.select(chosen)), chosen);
    }
    return new Written(writeAsSpecified(spec), spec.axes());
  }

  private List<DataFile> writeAsSpecified(WriteSpec spec) {
    WriteJob gridless = new WriteJob(spec, null, destination);
    if (!spec.shuffles()) {
      return gridless.runInPlace(input.rows());
    }
    if (input.isScanOfAtMost(SMALL_SCAN_BYTES) || spec.backgroundTasks() == 1) {
      return gridless.runInPlace(input.rows().coalesce(1));
    }
    if (spec.backgroundTasks() > 1) {
      return gridless.runShuffled(
          input.rows().coalesce(spec.backgroundTasks()),
          Math.min(spec.buckets(), spec.backgroundTasks()),
          new Regions(new long[0], 1));
    }
    if (spec.axes().isEmpty() && spec.buckets() > 1) {
      return gridless.runShuffled(input.rows(), lanes(spec, 1), new Regions(new long[0], 1));
    }
    Dataset<Row> other = spec.sampleSource();
    StructType axes = Sample.columns(spec.schema(), spec.axes());
    return writeSampled(
        spec,
        other == null ? input.sample(spec.axes()) : Input.sampleAside(other, axes, spec.schema()));
  }

  private List<DataFile> writeSampled(WriteSpec spec, Sample sample) {
    ChunkOrder grid = sample.fitGrid(spec);
    WriteJob job = new WriteJob(spec, grid, destination);
    JavaRDD<UnsafeRow> rows = input.rows();
    int tasks = tasks(sample.bytes());
    if (tasks == 1 ? input.suitsOneTask() : grid == null && spec.buckets() == 1) {
      return job.runInPlace(rows.coalesce(tasks));
    }
    if (gainsLittleFromAShuffle(spec, sample, rows.getNumPartitions(), tasks)) {
      return job.runInPlace(rows);
    }
    int lanes = tasks == 1 ? 1 : lanes(spec, tasks);
    int regions = (tasks + lanes - 1) / lanes;
    return job.runShuffled(rows, lanes, new Regions(positions(sample, grid), regions));
  }

  /**
   * The shuffle is a third of the work. A few large partitions can do without, since each fills so
   * many containers that its own are nearly as narrow as the whole table's would be.
   */
  private boolean gainsLittleFromAShuffle(
      WriteSpec spec, Sample sample, int partitions, int tasks) {
    if (spec.buckets() > 1
        || !spec.groupColumns().isEmpty()
        || !spec.sortColumns().isEmpty()
        || partitions > Math.min(tasks, MAX_UNSHUFFLED_PARTITIONS)
        || partitions < Math.min(tasks, spark.sparkContext().defaultParallelism())) {
      return false;
    }
    // Of n containers that are cubes in d dimensions, a slice meets one in every n^(1/d).
    double exponent = -1.0 / spec.axes().size();
    double containers = (double) sample.containers(spec);
    return Math.pow(containers / partitions, exponent) - Math.pow(containers, exponent)
        <= MAX_EXTRA_SLICE_SHARE;
  }

  private static long[] positions(Sample sample, @Nullable ChunkOrder grid) {
    return grid == null
        ? new long[0]
        : sample.values().stream().mapToLong(grid::positionOf).toArray();
  }

  private int tasks(long bytes) {
    int cores = spark.sparkContext().defaultParallelism();
    long needed = Math.max(1, (bytes + MAX_TASK_BYTES - 1) / MAX_TASK_BYTES);
    long wholeWaves = (needed + cores - 1) / cores * cores;
    return (int)
        Math.min(MAX_TASKS, Math.max(needed, Math.min(wholeWaves, bytes / MIN_TASK_BYTES)));
  }

  /** Each bucket makes its own files anyway, so more tasks cost none. */
  private int lanes(WriteSpec spec, int tasks) {
    int usual =
        Math.max(
            spark.sparkContext().defaultParallelism(),
            spark.sessionState().conf().defaultNumShufflePartitions());
    return Math.min(spec.buckets(), Math.max(tasks, usual));
  }

  /** The stored columns and the bucket. Rows are read by offset, so their types must be right. */
  private static Dataset<Row> conform(Dataset<Row> rows, WriteSpec spec) {
    List<StructField> fields = new ArrayList<>(List.of(spec.schema().fields()));
    String bucket = spec.bucketColumn();
    if (bucket != null) {
      fields.add(DataTypes.createStructField(bucket, DataTypes.IntegerType, false));
    }
    Dataset<Row> query = Input.select(rows, fields.stream().map(StructField::name).toList());
    StructField[] given = query.schema().fields();
    for (int i = 0; i < given.length; i++) {
      DataType wanted = CharVarcharUtils.replaceCharVarcharWithString(fields.get(i).dataType());
      DataType actual = CharVarcharUtils.replaceCharVarcharWithString(given[i].dataType());
      if (!DataType.equalsStructurally(actual, wanted, true)) {
        throw SourceError.COLUMN_TYPE_DIFFERS
            .with(given[i].name(), actual.sql(), wanted.sql())
            .illegalArgument();
      }
    }
    return query;
  }
}
