package org.sparkmolap.write;

import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.catalyst.util.QuotingUtils;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * The rows of a write, which are read twice: for a sample, and to be written. A plain scan simply
 * runs twice, the first time for few columns. Any other query runs once, into a spool on the
 * executors' disks. Either way the sample only guides the layout, so no row depends on it.
 */
final class Input implements AutoCloseable {
  private static final int FEW_PARTITIONS = 4;

  private final Dataset<Row> query;
  private final boolean plainScan;
  private @Nullable JavaRDD<byte[]> spool;

  Input(Dataset<Row> query) {
    this.query = query;
    this.plainScan = PlainScans.matches(query.queryExecution().optimizedPlan());
  }

  /** These columns of a DataFrame, whatever characters their names hold. */
  static Dataset<Row> select(Dataset<Row> rows, List<String> names) {
    if (List.of(rows.columns()).equals(names)) {
      return rows;
    }
    return rows.select(
        names.stream()
            .map(name -> new Column(QuotingUtils.quoteIdentifier(name)))
            .toArray(Column[]::new));
  }

  /** Samples columns by a query of their own, and estimates the size of rows that have more. */
  static Sample sampleAside(Dataset<Row> rows, StructType columns, StructType fullRow) {
    Sample sample =
        Sample.of(
            rowsOf(select(rows, List.of(columns.fieldNames()))),
            IntStream.range(0, columns.size()).toArray(),
            columns);
    long width = Long.BYTES;
    for (var type : Sample.types(fullRow)) {
      width += Long.BYTES + (UnsafeRow.isFixedLength(type) ? 0 : type.defaultSize());
    }
    return sample.withBytes(Math.max(sample.bytes(), sample.rows() * width));
  }

  /** Whether this is known, without running it, to be a scan of at most so many stored bytes. */
  boolean isScanOfAtMost(long bytes) {
    return plainScan && scannedBytes() >= 0 && scannedBytes() <= bytes;
  }

  /**
   * Whether one task can read all partitions without also doing much work that many would share.
   */
  boolean suitsOneTask() {
    return spool != null || rows().getNumPartitions() <= (plainScan ? FEW_PARTITIONS : 1);
  }

  Sample sample(List<String> names) {
    StructType schema = query.schema();
    StructType columns = Sample.columns(schema, names);
    if (plainScan) {
      Sample sample = sampleAside(query, columns, schema);
      return sample.withBytes(Math.max(sample.bytes(), scannedBytes()));
    }
    // Told that these are byte arrays, Spark picks a serializer that keeps no hold on them.
    spool = rowsOf(query).mapPartitions(Input::batches).rdd().retag(byte[].class).toJavaRDD();
    spool.persist(StorageLevel.DISK_ONLY());
    return Sample.of(rows(), names.stream().mapToInt(schema::fieldIndex).toArray(), columns);
  }

  JavaRDD<UnsafeRow> rows() {
    int fields = query.schema().size();
    JavaRDD<UnsafeRow> rows =
        spool == null ? rowsOf(query) : spool.flatMap(batch -> RowBuffer.rows(batch, fields));
    return query.queryExecution().analyzed().deterministic()
        ? rows
        : new UnrepeatableRows(rows.rdd()).toJavaRDD();
  }

  @Override
  public void close() {
    if (spool != null) {
      spool.unpersist(false);
    }
  }

  /** Spark's estimate, or -1. */
  private long scannedBytes() {
    // A source that does not know its size reports a huge one.
    double bytes = query.queryExecution().optimizedPlan().stats().sizeInBytes().doubleValue();
    return bytes < Long.MAX_VALUE / 1e3 ? (long) bytes : -1;
  }

  private static Iterator<byte[]> batches(Iterator<UnsafeRow> rows) {
    Batches batches =
        new Batches(
            rows,
            1,
            (row, buffers) -> {
              buffers[0].add(row);
              return 0;
            });
    return IteratorUtils.transformedIterator(batches, Tuple2::_2);
  }

  private static JavaRDD<UnsafeRow> rowsOf(Dataset<Row> query) {
    StructType schema = query.schema();
    return query
        .queryExecution()
        .toRdd()
        .toJavaRDD()
        .mapPartitions(rows -> IteratorUtils.transformedIterator(rows, new UnsafeRows(schema)::of));
  }
}
