package org.sparkmolap.aggregate.decimal;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.types.DecimalType;
import org.jspecify.annotations.Nullable;

/**
 * A running sum of unscaled decimals in adjacent words of an array, called by generated code.
 *
 * <p>The sum is {@code low + high * 2^64}, with both words signed, so that nearly every addition
 * touches only {@code low}. As in Spark, the sum of a group overflows for good once it passes 38
 * digits, while a sum without groups may pass them and come back. Such an <i>unbounded</i> sum has
 * a third word, which counts multiples of 10^38.
 */
public final class DecimalSums {
  private static final BigInteger LIMIT = BigInteger.TEN.pow(DecimalType.MAX_PRECISION());

  /** While {@code high} is of smaller magnitude, adding a long cannot reach the limit. */
  private static final long SAFE_HIGH = LIMIT.shiftRight(Long.SIZE).longValueExact() - 2;

  private static final long OVERFLOWED = Long.MIN_VALUE;

  private DecimalSums() {}

  /** The words that a sum takes. They start as zeros. */
  public static int words(boolean unbounded) {
    return unbounded ? 3 : 2;
  }

  /** Adds a value in the form that {@link Unscaled#box} takes. NULL is a sum that overflowed. */
  public static void add(
      long[] words, int at, long unscaled, @Nullable Decimal wide, int scale, boolean unbounded) {
    long low = words[at];
    long sum = Unscaled.add(low, unscaled);
    if (sum != Unscaled.WIDE && isSafe(words[at + 1])) {
      words[at] = sum;
    } else if (unscaled != Unscaled.WIDE) {
      addWithCarry(words, at, unscaled, 0, unbounded);
    } else if (wide == null) {
      words[at + 1] = OVERFLOWED;
    } else {
      BigDecimal rescaled = wide.toJavaBigDecimal().setScale(scale, RoundingMode.HALF_UP);
      addExactly(words, at, rescaled.unscaledValue(), unbounded);
    }
  }

  /** Adds a bounded sum to another. */
  public static void merge(long[] words, int at, long[] other, int otherAt) {
    if (other[otherAt + 1] == OVERFLOWED) {
      words[at + 1] = OVERFLOWED;
    } else {
      addWithCarry(words, at, other[otherAt], other[otherAt + 1], false);
    }
  }

  /** Whether a bounded sum is its first word. */
  public static boolean fitsALong(long[] words, int at) {
    return words[at + 1] == 0;
  }

  /** The sum, or {@link Unscaled#WIDE}. */
  public static long unscaled(long[] words, int at, boolean unbounded) {
    return words[at + 1] == 0 && !(unbounded && words[at + 2] != 0) ? words[at] : Unscaled.WIDE;
  }

  /** The sum as Spark's buffer would hold it: NULL after an overflow. */
  public static @Nullable Decimal boxed(
      long[] words, int at, int precision, int scale, boolean unbounded) {
    if (words[at + 1] == OVERFLOWED) {
      return null;
    }
    long unscaled = unscaled(words, at, unbounded);
    Decimal small =
        unscaled == Unscaled.WIDE || !Unscaled.suitsALong(scale)
            ? null
            : new Decimal().setOrNull(unscaled, precision, scale);
    if (small != null) {
      return small;
    }
    BigInteger sum = join(words[at], words[at + 1]);
    if (unbounded) {
      sum = sum.add(LIMIT.multiply(BigInteger.valueOf(words[at + 2])));
    }
    Decimal large = Decimal.apply(new BigDecimal(sum, scale));
    return large.changePrecision(precision, scale) || unbounded ? large : null;
  }

  private static void addExactly(long[] words, int at, BigInteger value, boolean unbounded) {
    if (value.bitLength() < 2 * Long.SIZE - 1) {
      addWithCarry(words, at, value.longValue(), high(value), unbounded);
    } else {
      addNearLimit(words, at, value, unbounded);
    }
  }

  private static void addWithCarry(long[] words, int at, long low, long high, boolean unbounded) {
    long oldLow = words[at];
    long oldHigh = words[at + 1];
    long newLow = oldLow + low;
    long carry = ((oldLow ^ newLow) & (low ^ newLow)) < 0 ? Long.signum(low) : 0;
    // Two safe words that overflow wrap to a magnitude of 2^64 - 2 * SAFE_HIGH or more: not safe.
    long newHigh = oldHigh + high + carry;
    if (isSafe(oldHigh) && isSafe(high) && isSafe(newHigh)) {
      words[at] = newLow;
      words[at + 1] = newHigh;
    } else {
      addNearLimit(words, at, join(low, high), unbounded);
    }
  }

  private static void addNearLimit(long[] words, int at, BigInteger value, boolean unbounded) {
    if (words[at + 1] == OVERFLOWED) {
      return;
    }
    BigInteger[] excessAndRest =
        join(words[at], words[at + 1]).add(value).divideAndRemainder(LIMIT);
    words[at] = excessAndRest[1].longValue();
    words[at + 1] = high(excessAndRest[1]);
    if (unbounded) {
      words[at + 2] += excessAndRest[0].longValueExact();
    } else if (excessAndRest[0].signum() != 0) {
      words[at + 1] = OVERFLOWED;
    }
  }

  private static boolean isSafe(long high) {
    return high > -SAFE_HIGH && high < SAFE_HIGH;
  }

  /** The high word that goes with a signed low word. */
  private static long high(BigInteger value) {
    return value.shiftRight(Long.SIZE).longValue() + (value.longValue() >>> 63);
  }

  private static BigInteger join(long low, long high) {
    return BigInteger.valueOf(high).shiftLeft(Long.SIZE).add(BigInteger.valueOf(low));
  }
}
