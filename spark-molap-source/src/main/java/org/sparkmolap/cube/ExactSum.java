package org.sparkmolap.cube;

import java.math.BigDecimal;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.YearMonthIntervalType;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.aggregate.decimal.DecimalSums;
import org.sparkmolap.aggregate.decimal.Unscaled;

/**
 * A sum of integers, decimals or intervals. One that does not fit its type comes out as NULL though
 * its count is not zero, and is read back the same way.
 */
final class ExactSum extends Accumulator {
  private final DataType type;
  private final int scale;
  private final Counter count;
  private boolean overflowed;

  ExactSum(int column, int offset, DataType type, Counter count) {
    super(column, offset);
    this.type = type;
    this.scale = type instanceof DecimalType decimal ? decimal.scale() : 0;
    this.count = count;
  }

  /** Whether any result so far did not fit. */
  boolean overflowed() {
    return overflowed;
  }

  @Override
  int words() {
    return DecimalSums.words(false);
  }

  /** A negative count marks the sum of facts that were removed. */
  @Override
  void add(InternalRow row, long[] words, int at) {
    long facts = row.getLong(count.column);
    if (row.isNullAt(column)) {
      if (facts != 0) {
        DecimalSums.add(words, at + offset, Unscaled.WIDE, null, scale, false);
      }
    } else if (facts < 0) {
      Object sum = row.get(column, type);
      BigDecimal exact =
          sum instanceof Decimal decimal
              ? decimal.toJavaBigDecimal()
              : BigDecimal.valueOf(((Number) sum).longValue());
      DecimalSums.add(
          words, at + offset, Unscaled.WIDE, Decimal.apply(exact.negate()), scale, false);
    } else if (row.get(column, type) instanceof Decimal decimal) {
      DecimalSums.add(words, at + offset, Unscaled.WIDE, decimal, scale, false);
    } else {
      long value = ((Number) row.get(column, type)).longValue();
      DecimalSums.add(
          words,
          at + offset,
          value,
          value == Unscaled.WIDE ? Decimal.apply(value) : null,
          scale,
          false);
    }
  }

  @Override
  void merge(long[] from, int fromAt, long[] into, int intoAt) {
    DecimalSums.merge(into, intoAt + offset, from, fromAt + offset);
  }

  @Override
  @Nullable Object result(long[] words, int at) {
    if (count.isZero(words, at)) {
      return null;
    }
    Object value = valueIfItFits(words, at + offset);
    overflowed |= value == null;
    return value;
  }

  private @Nullable Object valueIfItFits(long[] words, int at) {
    if (type instanceof DecimalType decimal) {
      return DecimalSums.boxed(words, at, decimal.precision(), scale, false);
    }
    if (!DecimalSums.fitsALong(words, at)) {
      return null;
    }
    long sum = words[at];
    if (type instanceof YearMonthIntervalType) {
      return (int) sum == sum ? Integer.valueOf((int) sum) : null;
    }
    return sum;
  }
}
