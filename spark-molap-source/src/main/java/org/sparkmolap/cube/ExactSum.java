package org.sparkmolap.cube;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.YearMonthIntervalType;
import org.jspecify.annotations.Nullable;

/**
 * A sum of integers, decimals or intervals, in 128 bits: the low word, then the high. One that does
 * not fit its type comes out as NULL though its count is not zero, and is read back the same way.
 */
final class ExactSum extends Accumulator {
  /** A high word that no 38-digit number has. It sticks. */
  private static final long OVERFLOW = Long.MIN_VALUE;

  private final DataType type;
  private final Counter count;
  private boolean overflowed;

  ExactSum(int column, int offset, DataType type, Counter count) {
    super(column, offset);
    this.type = type;
    this.count = count;
  }

  /** Whether any result so far did not fit. */
  boolean overflowed() {
    return overflowed;
  }

  @Override
  int words() {
    return 2;
  }

  @Override
  void add(InternalRow row, long[] words, int at) {
    if (row.isNullAt(column)) {
      add(0, row.getLong(count.column) == 0 ? 0 : OVERFLOW, words, at);
    } else if (row.get(column, type) instanceof Decimal decimal) {
      BigInteger unscaled =
          decimal.toJavaBigDecimal().setScale(((DecimalType) type).scale()).unscaledValue();
      add(unscaled.longValue(), unscaled.shiftRight(Long.SIZE).longValue(), words, at);
    } else {
      long value = ((Number) row.get(column, type)).longValue();
      add(value, value >> 63, words, at);
    }
  }

  private void add(long low, long high, long[] words, int at) {
    long oldHigh = words[at + offset + 1];
    long newLow = words[at + offset] + low;
    long newHigh = oldHigh + high + (Long.compareUnsigned(newLow, low) < 0 ? 1 : 0);
    boolean wrapped = ((oldHigh ^ newHigh) & (high ^ newHigh)) < 0;
    words[at + offset] = newLow;
    words[at + offset + 1] =
        wrapped || high == OVERFLOW || oldHigh == OVERFLOW ? OVERFLOW : newHigh;
  }

  @Override
  void merge(long[] from, int fromAt, long[] into, int intoAt) {
    add(from[fromAt + offset], from[fromAt + offset + 1], into, intoAt);
  }

  @Override
  @Nullable Object result(long[] words, int at) {
    if (count.isZero(words, at)) {
      return null;
    }
    Object value = valueIfItFits(words[at + offset], words[at + offset + 1]);
    overflowed |= value == null;
    return value;
  }

  private @Nullable Object valueIfItFits(long low, long high) {
    boolean isLong = high == low >> 63;
    if (type instanceof DecimalType decimal) {
      BigDecimal value =
          isLong
              ? BigDecimal.valueOf(low, decimal.scale())
              : new BigDecimal(
                  new BigInteger(ByteBuffer.allocate(16).putLong(high).putLong(low).array()),
                  decimal.scale());
      return value.precision() <= decimal.precision()
          ? Decimal.apply(value, decimal.precision(), decimal.scale())
          : null;
    }
    if (type instanceof YearMonthIntervalType) {
      return isLong && (int) low == low ? Integer.valueOf((int) low) : null;
    }
    return isLong ? Long.valueOf(low) : null;
  }
}
