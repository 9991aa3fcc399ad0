package org.sparkmolap.write;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.SplittableRandom;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/**
 * An even random choice of one partition's rows.
 *
 * @param kept the chosen rows' values in some columns
 * @param rows how many rows there were
 * @param bytes their size in memory
 */
record Reservoir(List<@Nullable Object[]> kept, long rows, long bytes) implements Serializable {
  /** Any value can border an interval, so the start of a long one will do. */
  private static final int MAX_VALUE_LENGTH = 128;

  static Reservoir of(
      Iterator<UnsafeRow> input, int[] ordinals, List<DataType> types, int capacity, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    List<@Nullable Object[]> kept = new ArrayList<>();
    long rows = 0;
    long bytes = 0;
    while (input.hasNext()) {
      UnsafeRow row = input.next();
      bytes += row.getSizeInBytes();
      if (rows++ < capacity) {
        kept.add(values(row, ordinals, types));
      } else {
        long place = (long) (random.nextDouble() * (double) rows);
        if (place < capacity) {
          kept.set((int) place, values(row, ordinals, types));
        }
      }
    }
    return new Reservoir(kept, rows, bytes);
  }

  private static @Nullable Object[] values(UnsafeRow row, int[] ordinals, List<DataType> types) {
    @Nullable Object[] values = new Object[ordinals.length];
    for (int i = 0; i < values.length; i++) {
      Object value = row.get(ordinals[i], types.get(i));
      if (value instanceof UTF8String text) {
        value =
            text.numBytes() > MAX_VALUE_LENGTH ? text.substring(0, MAX_VALUE_LENGTH) : text.copy();
      } else if (value instanceof byte[] binary && binary.length > MAX_VALUE_LENGTH) {
        value = Arrays.copyOf(binary, MAX_VALUE_LENGTH);
      }
      values[i] = value;
    }
    return values;
  }
}
