package org.sparkmolap.write;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.catalyst.util.TypeUtils;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.partition.ChunkOrder;
import org.sparkmolap.partition.Packing;
import org.sparkmolap.table.storage.TaskResults;

/**
 * What the writer learns about its input before it writes.
 *
 * @param columns the sampled columns
 * @param values a bounded number of rows of equal weight, in Spark's internal form
 * @param rows how many rows the input has
 * @param bytes about how much memory they take, with all of their columns
 */
record Sample(StructType columns, List<@Nullable Object[]> values, long rows, long bytes) {
  /** Enough to place a quantile within a third of a percent. */
  static final int ROWS = 32_000;

  /** Rows in memory take at least about this many times their stored size. */
  private static final int COMPRESSION = 5;

  /** Samples the fields at some ordinals in one job. */
  static Sample of(JavaRDD<UnsafeRow> input, int[] ordinals, StructType columns) {
    List<DataType> types = types(columns);
    // Three times an even share, because partitions differ in size.
    int share = 3 * ROWS / Math.max(1, input.getNumPartitions());
    int capacity = ordinals.length == 0 ? 0 : Math.max(4, Math.min(ROWS / 2, share));
    return merge(
        columns,
        TaskResults.collect(
            input,
            rows -> Reservoir.of(rows, ordinals, types, capacity, TaskContext.getPartitionId())));
  }

  /** Draws from each reservoir in proportion to the rows that it stands for. */
  static Sample merge(StructType columns, List<Reservoir> reservoirs) {
    long rows = reservoirs.stream().mapToLong(Reservoir::rows).sum();
    double rate = Math.min(1, (double) ROWS / (double) Math.max(1, rows));
    List<@Nullable Object[]> values = new ArrayList<>();
    long seen = 0;
    for (Reservoir reservoir : reservoirs) {
      seen += reservoir.rows();
      List<@Nullable Object[]> kept = reservoir.kept();
      long draws = kept.isEmpty() ? 0 : Math.round((double) seen * rate) - values.size();
      for (long draw = 0; draw < draws; draw++) {
        values.add(kept.get((int) (draw * kept.size() / draws)));
      }
    }
    return new Sample(columns, values, rows, reservoirs.stream().mapToLong(Reservoir::bytes).sum());
  }

  static List<DataType> types(StructType columns) {
    return Arrays.stream(columns.fields()).map(StructField::dataType).toList();
  }

  /** Some columns of a schema, in the order given. */
  static StructType columns(StructType schema, List<String> names) {
    return new StructType(names.stream().map(schema::apply).toArray(StructField[]::new));
  }

  Sample withBytes(long newBytes) {
    return new Sample(columns, values, rows, newBytes);
  }

  Sample select(List<String> names) {
    int[] ordinals = names.stream().mapToInt(columns::fieldIndex).toArray();
    List<@Nullable Object[]> selected = new ArrayList<>();
    values.forEach(row -> selected.add(Arrays.stream(ordinals).mapToObj(i -> row[i]).toArray()));
    return new Sample(columns(columns, names), selected, rows, bytes);
  }

  /** A grid over the sampled columns, for one bucket; null if there are none. */
  @Nullable ChunkOrder fitGrid(WriteSpec spec) {
    if (columns.isEmpty()) {
      return null;
    }
    List<Comparator<Object>> orderings = new ArrayList<>();
    types(columns).forEach(type -> orderings.add(TypeUtils.getInterpretedOrdering(type)));
    if (!spec.sortColumns().isEmpty()) {
      // Along one axis the curve rises with the values. The finer it is, the fewer rows tie.
      return ChunkOrder.fit(values, orderings, Packing.HILBERT, values.size());
    }
    return ChunkOrder.fit(values, orderings, spec.writeOptions().packing(), containers(spec));
  }

  /** About how many containers the rows of one bucket will fill. */
  long containers(WriteSpec spec) {
    long bySize = bytes / COMPRESSION / spec.containerBytes();
    return 1 + Math.max(bySize, rows / ContainerCutter.MAX_ROWS) / spec.buckets();
  }
}
