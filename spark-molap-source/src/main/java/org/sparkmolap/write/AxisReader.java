package org.sparkmolap.write;

import java.util.function.ToLongFunction;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.Decimal;
import org.sparkmolap.format.Kind;
import org.sparkmolap.partition.Axis;

/** Finds a row's interval on one axis. */
interface AxisReader {
  int intervalOf(UnsafeRow row);

  static AxisReader of(Axis axis, int ordinal, DataType type) {
    return switch (Kind.of(type)) {
      case INT -> ofLongs(axis, ordinal, row -> row.getInt(ordinal));
      case LONG, DECIMAL -> ofLongs(axis, ordinal, row -> row.getLong(ordinal));
      default -> row -> axis.intervalOf(row.get(ordinal, type));
    };
  }

  /** The commonest dimensions need neither boxing nor a comparator. */
  private static AxisReader ofLongs(Axis axis, int ordinal, ToLongFunction<UnsafeRow> field) {
    long[] cuts =
        axis.cuts().stream()
            .mapToLong(
                cut -> cut instanceof Decimal d ? d.toUnscaledLong() : ((Number) cut).longValue())
            .toArray();
    return row -> row.isNullAt(ordinal) ? 0 : countAtMost(cuts, field.applyAsLong(row));
  }

  /** A binary search in a fixed number of steps, which compiles to conditional moves. */
  private static int countAtMost(long[] sorted, long value) {
    if (sorted.length == 0) {
      return 0;
    }
    int base = 0;
    for (int length = sorted.length; length > 1; length -= length >>> 1) {
      int middle = base + (length >>> 1);
      base = sorted[middle] <= value ? middle : base;
    }
    return sorted[base] <= value ? base + 1 : base;
  }
}
