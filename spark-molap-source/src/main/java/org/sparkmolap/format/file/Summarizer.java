package org.sparkmolap.format.file;

import static org.sparkmolap.format.ColumnSummary.BOUND_BYTES;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.format.ColumnSummary;
import org.sparkmolap.format.DistinctSketch;
import org.sparkmolap.format.KeyOrder;
import org.sparkmolap.format.SortKeys;
import org.sparkmolap.format.encoding.BlockBuilder;
import org.sparkmolap.format.encoding.BytesDictionary;

/** Works out the summary of each block of a stream, and of them all. */
final class Summarizer {
  private final StoredColumn column;
  private final KeyOrder order;
  private final byte[] sketch = new byte[DistinctSketch.REGISTERS];
  private ColumnSummary total = ColumnSummary.ofNulls(0);

  private record Bounds(byte @Nullable [] lower, byte @Nullable [] upper) {
    static final Bounds NONE = new Bounds(null, null);
  }

  Summarizer(StoredColumn column) {
    this.column = column;
    this.order = KeyOrder.of(column.type());
  }

  ColumnSummary add(BlockBuilder block) {
    int values = block.count() - block.nullCount();
    Bounds bounds = Bounds.NONE;
    if (values > 0 && column.kind().isOrdered()) {
      bounds = column.kind().holdsBytes() ? scan(block.distinctBytes()) : scan(block.present());
    }
    ColumnSummary summary =
        new ColumnSummary(
            values,
            block.nullCount(),
            block.dataBytes(),
            bounds.lower(),
            bounds.upper(),
            order.name(),
            null);
    total = total.merge(summary, column.type());
    return summary;
  }

  long bytesInMemory() {
    return total.bytes() + Long.BYTES * total.values();
  }

  ColumnSummary total(long bytesBelow) {
    return new ColumnSummary(
        total.values(),
        total.nulls(),
        total.bytes() + bytesBelow,
        total.lower(),
        total.upper(),
        total.order(),
        column.kind().isOrdered() && total.values() > 0 ? sketch : null);
  }

  private Bounds scan(long[] values) {
    long min = Long.MAX_VALUE;
    long max = Long.MIN_VALUE;
    for (long value : values) {
      long rank = SortKeys.rank(value, column.kind());
      min = Math.min(min, rank);
      max = Math.max(max, rank);
      DistinctSketch.add(sketch, rank);
    }
    return new Bounds(SortKeys.ofLong(min), SortKeys.ofLong(max));
  }

  private Bounds scan(BytesDictionary values) {
    int min = 0;
    int max = 0;
    for (int entry = 0; entry < values.size(); entry++) {
      min = compare(values, entry, min) < 0 ? entry : min;
      max = compare(values, entry, max) > 0 ? entry : max;
      DistinctSketch.add(sketch, values.hash(entry));
    }
    byte[] lower = prefix(values, min);
    byte[] upper = prefix(values, max);
    if (!order.isBinary()) {
      // Under a collation, a prefix need not sort before its string.
      boolean whole = lower.length < BOUND_BYTES && upper.length < BOUND_BYTES;
      return whole ? new Bounds(lower, upper) : Bounds.NONE;
    }
    return upper.length < BOUND_BYTES || raise(upper) ? new Bounds(lower, upper) : Bounds.NONE;
  }

  private int compare(BytesDictionary values, int left, int right) {
    byte[] data = values.data();
    return order.compare(
        data, values.start(left), values.end(left), data, values.start(right), values.end(right));
  }

  private static byte[] prefix(BytesDictionary values, int entry) {
    int start = values.start(entry);
    return Arrays.copyOfRange(
        values.data(), start, Math.min(values.end(entry), start + BOUND_BYTES));
  }

  /** Adds one to a prefix, so that it lies above all that start with it. False if it overflows. */
  private static boolean raise(byte[] prefix) {
    for (int i = prefix.length - 1; i >= 0; i--) {
      if (++prefix[i] != 0) {
        return true;
      }
    }
    return false;
  }
}
