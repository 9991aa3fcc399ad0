package org.sparkmolap.feed;

import java.util.List;
import java.util.stream.LongStream;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.connector.read.Batch;
import org.apache.spark.sql.connector.read.InputPartition;
import org.apache.spark.sql.connector.read.PartitionReaderFactory;
import org.apache.spark.sql.connector.read.Scan;
import org.apache.spark.sql.connector.read.SupportsPushDownRequiredColumns;
import org.apache.spark.sql.connector.read.streaming.MicroBatchStream;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.sparkmolap.format.FieldIds;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;

/** Spark's scan of a table's change feed, as one batch or as a stream. */
public final class ChangeScan implements SupportsPushDownRequiredColumns, Scan {
  private final SparkSession spark = SparkSession.active();
  private final Snapshot loaded;
  private final FeedOptions options;
  private StructType output;

  /**
   * @param loaded has the columns that the reader knows
   */
  public ChangeScan(Table table, Snapshot loaded, CaseInsensitiveStringMap options) {
    this.loaded = loaded;
    this.options = new FeedOptions(table, options);
    this.output = ChangeColumns.after(table, FieldIds.strip(loaded.schema()));
    this.options.checkForChanges();
  }

  /** A stream of the rows that are appended to a table. */
  public static MicroBatchStream appends(
      Table table, Snapshot loaded, CaseInsensitiveStringMap options) {
    return new ChangeStream(
        new ChangeTasks(
            SparkSession.active(), table, loaded.schema(), FieldIds.strip(loaded.schema()), false),
        loaded,
        new FeedOptions(table, options));
  }

  @Override
  public void pruneColumns(StructType required) {
    output = required;
  }

  @Override
  public Scan build() {
    return this;
  }

  @Override
  public StructType readSchema() {
    return output;
  }

  @Override
  public ColumnarSupportMode columnarSupportMode() {
    return ColumnarSupportMode.SUPPORTED;
  }

  @Override
  public Batch toBatch() {
    Table table = options.table();
    long first = options.requiredFirst(loaded);
    List<Change> changes =
        LongStream.rangeClosed(first, options.last(loaded, first))
            .mapToObj(version -> Change.of(table, Change.snapshot(table, version)))
            .flatMap(List::stream)
            .toList();
    return new Batch() {
      @Override
      public InputPartition[] planInputPartitions() {
        return tasks().of(changes);
      }

      @Override
      public PartitionReaderFactory createReaderFactory() {
        return tasks().readers();
      }
    };
  }

  @Override
  public MicroBatchStream toMicroBatchStream(String checkpointLocation) {
    return new ChangeStream(tasks(), loaded, options);
  }

  @Override
  public String description() {
    return "MolapChanges " + options.table();
  }

  private ChangeTasks tasks() {
    return new ChangeTasks(spark, options.table(), loaded.schema().asNullable(), output, true);
  }
}
