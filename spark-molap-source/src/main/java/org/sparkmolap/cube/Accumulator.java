package org.sparkmolap.cube;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.LongConsumer;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.util.HyperLogLogPlusPlusHelper;
import org.apache.spark.sql.catalyst.util.TypeUtils;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/**
 * One partial inside the words of the array's cells. Each method is given where a cell's state
 * starts. Facts are added by one thread; afterwards, merging only reads the accumulator.
 */
abstract class Accumulator {
  /** The partial's position in a row of cells. */
  final int column;

  /** The partial's first word within a cell's state. */
  final int offset;

  Accumulator(int column, int offset) {
    this.column = column;
    this.offset = offset;
  }

  abstract int words();

  /** Adds the partial of a base cell. */
  abstract void add(InternalRow row, long[] words, int at);

  abstract void merge(long[] from, int fromAt, long[] into, int intoAt);

  /** As a Catalyst value. */
  abstract @Nullable Object result(long[] words, int at);

  static final class Counter extends Accumulator {
    Counter(int column, int offset) {
      super(column, offset);
    }

    @Override
    int words() {
      return 1;
    }

    @Override
    void add(InternalRow row, long[] words, int at) {
      words[at + offset] += row.getLong(column);
    }

    @Override
    void merge(long[] from, int fromAt, long[] into, int intoAt) {
      into[intoAt + offset] += from[fromAt + offset];
    }

    @Override
    Object result(long[] words, int at) {
      return words[at + offset];
    }

    boolean isZero(long[] words, int at) {
      return words[at + offset] == 0;
    }
  }

  static final class FloatingSum extends Accumulator {
    private final Counter count;

    FloatingSum(int column, int offset, Counter count) {
      super(column, offset);
      this.count = count;
    }

    @Override
    int words() {
      return 1;
    }

    @Override
    void add(InternalRow row, long[] words, int at) {
      if (!row.isNullAt(column)) {
        add(row.getDouble(column), words, at);
      }
    }

    private void add(double value, long[] words, int at) {
      words[at + offset] = Double.doubleToRawLongBits(sum(words, at) + value);
    }

    @Override
    void merge(long[] from, int fromAt, long[] into, int intoAt) {
      add(sum(from, fromAt), into, intoAt);
    }

    @Override
    @Nullable Object result(long[] words, int at) {
      return count.isZero(words, at) ? null : sum(words, at);
    }

    private double sum(long[] words, int at) {
      return Double.longBitsToDouble(words[at + offset]);
    }
  }

  /** A minimum or maximum of any type. The word is a position in a list of values; 0 is NULL. */
  static final class Extreme extends Accumulator {
    /** A guess at a value and its place in the list. */
    static final int BYTES_PER_VALUE = 64;

    private final DataType type;
    private final Comparator<Object> bestFirst;
    private final LongConsumer memory;
    private final List<Object> values = new ArrayList<>();

    Extreme(int column, int offset, DataType type, boolean least, LongConsumer memory) {
      super(column, offset);
      Comparator<Object> order = TypeUtils.getInterpretedOrdering(type);
      this.type = type;
      this.bestFirst = least ? order : order.reversed();
      this.memory = memory;
    }

    @Override
    int words() {
      return 1;
    }

    @Override
    void add(InternalRow row, long[] words, int at) {
      if (row.isNullAt(column)) {
        return;
      }
      Object value = row.get(column, type);
      long held = words[at + offset];
      if (held == 0) {
        memory.accept(BYTES_PER_VALUE + (value instanceof UTF8String text ? text.numBytes() : 0));
        values.add(InternalRow.copyValue(value));
        words[at + offset] = values.size();
      } else if (bestFirst.compare(value, value(held)) < 0) {
        // Before the first merge, no other cell points here.
        values.set((int) held - 1, InternalRow.copyValue(value));
      }
    }

    @Override
    void merge(long[] from, int fromAt, long[] into, int intoAt) {
      long offered = from[fromAt + offset];
      long held = into[intoAt + offset];
      if (offered != 0 && (held == 0 || bestFirst.compare(value(offered), value(held)) < 0)) {
        into[intoAt + offset] = offered;
      }
    }

    @Override
    @Nullable Object result(long[] words, int at) {
      return words[at + offset] == 0 ? null : value(words[at + offset]);
    }

    private Object value(long position) {
      return values.get((int) position - 1);
    }
  }

  /** The registers of a {@linkplain MergeSketches sketch}. */
  static final class Sketch extends Accumulator {
    private final int length;

    Sketch(int column, int offset, double relativeError) {
      super(column, offset);
      length = new HyperLogLogPlusPlusHelper(relativeError).numWords();
    }

    @Override
    int words() {
      return length;
    }

    @Override
    void add(InternalRow row, long[] words, int at) {
      ByteBuffer sketch = ByteBuffer.wrap(row.getBinary(column));
      for (int w = at + offset; sketch.hasRemaining(); w++) {
        words[w] = MergeSketches.mergeWords(words[w], sketch.getLong());
      }
    }

    @Override
    void merge(long[] from, int fromAt, long[] into, int intoAt) {
      for (int w = offset; w < offset + length; w++) {
        into[intoAt + w] = MergeSketches.mergeWords(into[intoAt + w], from[fromAt + w]);
      }
    }

    @Override
    Object result(long[] words, int at) {
      ByteBuffer sketch = ByteBuffer.allocate(length * Long.BYTES);
      sketch.asLongBuffer().put(words, at + offset, length);
      return sketch.array();
    }
  }
}
