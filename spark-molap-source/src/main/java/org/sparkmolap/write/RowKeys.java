package org.sparkmolap.write;

import java.util.Arrays;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.types.BooleanType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.IntegerType;
import org.apache.spark.sql.types.StructField;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.partition.ChunkOrder;
import org.sparkmolap.table.DataFile;

/**
 * Computes the number by which a row is sorted. From its highest bit down it holds the row's
 * bucket, its group, and its chunk's position. One number lets Spark sort by radix.
 */
final class RowKeys {
  private static final int MAX_GROUP_BITS = 40;

  private final int buckets;
  private final int bucketOrdinal;
  private final int[] groupOrdinals;
  private final int[] groupWidths;
  private final int groupBits;
  private final int positionBits;
  private final @Nullable ChunkOrder order;
  private final AxisReader[] axes;
  private final int[] intervals;

  RowKeys(WriteSpec spec, @Nullable ChunkOrder order) {
    StructField[] fields = spec.schema().fields();
    this.buckets = spec.buckets();
    this.bucketOrdinal = spec.bucketColumn() == null ? -1 : fields.length;

    int[] groups = spec.ordinals(spec.groupColumns());
    this.groupWidths = Arrays.stream(groups).map(group -> width(fields[group])).toArray();
    int used = 0;
    int bits = 0;
    while (used < groups.length && bits + groupWidths[used] <= MAX_GROUP_BITS) {
      bits += groupWidths[used++];
    }
    this.groupOrdinals = Arrays.copyOf(groups, used);
    this.groupBits = bits;

    int room = Long.SIZE - 1 - ChunkOrder.bitsFor(buckets) - groupBits;
    int[] ordinals = spec.ordinals(spec.axes());
    this.order = order;
    this.positionBits = order == null ? 0 : Math.min(room, order.bits());
    this.axes = new AxisReader[order == null ? 0 : ordinals.length];
    this.intervals = new int[axes.length];
    for (int axis = 0; order != null && axis < axes.length; axis++) {
      int ordinal = ordinals[axis];
      axes[axis] = AxisReader.of(order.axes().get(axis), ordinal, fields[ordinal].dataType());
    }
  }

  /** Whether all rows have one key, so that sorting by it would change nothing. */
  boolean isConstant() {
    return buckets == 1 && groupBits + positionBits == 0;
  }

  /** The position of a row's chunk in the grid. */
  long position(UnsafeRow row) {
    if (order == null) {
      return 0;
    }
    for (int axis = 0; axis < axes.length; axis++) {
      intervals[axis] = axes[axis].intervalOf(row);
    }
    return order.position(intervals);
  }

  long key(UnsafeRow row, long position) {
    long key = bucketOrdinal < 0 ? 0 : readBucket(row);
    for (int group = 0; group < groupOrdinals.length; group++) {
      // Spark zeroes the field of a NULL.
      int ordinal = groupOrdinals[group];
      key =
          groupWidths[group] == 1
              ? (key << 1) | (row.getBoolean(ordinal) ? 1 : 0)
              : (key << Integer.SIZE) | ((long) row.getInt(ordinal) - Integer.MIN_VALUE);
    }
    return order == null
        ? key
        : (key << positionBits) | (position >>> (order.bits() - positionBits));
  }

  /** The bucket in a key, or {@link DataFile#NO_BUCKET}. */
  int bucket(long key) {
    return bucketOrdinal < 0 ? DataFile.NO_BUCKET : (int) (key >>> (groupBits + positionBits));
  }

  /** Whether two keys have the same bucket and group. */
  boolean sameGroup(long left, long right) {
    return (left ^ right) >>> positionBits == 0;
  }

  private int readBucket(UnsafeRow row) {
    int bucket = row.getInt(bucketOrdinal);
    if (row.isNullAt(bucketOrdinal) || bucket < 0 || bucket >= buckets) {
      throw SourceError.BUCKET_OUT_OF_RANGE
          .with(row.isNullAt(bucketOrdinal) ? "NULL" : bucket, buckets - 1)
          .illegalArgument();
    }
    return bucket;
  }

  private static int width(StructField group) {
    DataType type = group.dataType();
    if (type instanceof BooleanType || type instanceof IntegerType) {
      return type instanceof BooleanType ? 1 : Integer.SIZE;
    }
    throw SourceError.INVALID_GROUP_TYPE.with(group.name(), type.sql()).illegalArgument();
  }
}
