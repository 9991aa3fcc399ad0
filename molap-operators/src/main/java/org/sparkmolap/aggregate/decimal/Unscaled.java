package org.sparkmolap.aggregate.decimal;

import java.math.BigDecimal;
import org.apache.spark.sql.types.Decimal;
import org.jspecify.annotations.Nullable;

/**
 * Arithmetic on the unscaled values of decimals, called by generated code. Each method gives the
 * exact answer or {@link #WIDE}, and passes {@code WIDE} on.
 */
public final class Unscaled {
  /** Stands for a value that has no form as a long. */
  public static final long WIDE = Long.MIN_VALUE;

  /** The most digits that a {@link Decimal} keeps in a long. */
  public static final int MAX_DIGITS = 18;

  private Unscaled() {}

  /** The unscaled value at the given scale. */
  public static long of(Decimal value, int scale) {
    if (value.scale() != scale) {
      return WIDE;
    }
    return value.precision() <= MAX_DIGITS ? value.toUnscaledLong() : ofWideType(value);
  }

  private static long ofWideType(Decimal value) {
    BigDecimal exact = value.toJavaBigDecimal();
    return exact.precision() <= MAX_DIGITS
        ? exact.scaleByPowerOfTen(exact.scale()).longValue()
        : WIDE;
  }

  /** The value of a type of at most 18 digits, as a row would store it. Never {@code WIDE}. */
  public static long ofNarrowType(Decimal value, int precision, int scale) {
    return value.scale() == scale
        ? value.toUnscaledLong()
        : Decimal.apply(value.toJavaBigDecimal(), precision, scale).toUnscaledLong();
  }

  /** The decimal, which is {@code wide} if it has no unscaled form. */
  public static @Nullable Decimal box(
      long unscaled, @Nullable Decimal wide, int precision, int scale) {
    if (unscaled == WIDE) {
      return wide;
    }
    return suitsALong(scale)
        ? Decimal.createUnsafe(unscaled, precision, scale)
        : Decimal.apply(BigDecimal.valueOf(unscaled, scale), precision, scale);
  }

  /**
   * Whether Spark can work with a {@link Decimal} of this scale that holds a long. To cast one to
   * an integer, it looks up the scale in a table of the powers of ten that fit a long.
   */
  static boolean suitsALong(int scale) {
    return scale <= MAX_DIGITS;
  }

  public static long add(long left, long right) {
    long sum = left + right;
    return left == WIDE || right == WIDE || ((left ^ sum) & (right ^ sum)) < 0 ? WIDE : sum;
  }

  public static long subtract(long left, long right) {
    return add(left, -right); // WIDE is its own negation.
  }

  public static long multiply(long left, long right) {
    // WIDE needs no test: times 0 it is 0, times 1 itself, and times all else an overflow.
    long product = left * right;
    return Math.multiplyHigh(left, right) == product >> 63 ? product : WIDE;
  }

  /** The quotient by a positive divisor, with halves rounded away from zero. */
  public static long divide(long dividend, long divisor) {
    if (dividend == WIDE) {
      return WIDE;
    }
    long quotient = dividend / divisor;
    long remainder = Math.abs(dividend - quotient * divisor);
    return remainder >= divisor - remainder ? quotient + Long.signum(dividend) : quotient;
  }

  /** The value if its magnitude is below the limit. */
  public static long below(long value, long limit) {
    return value > -limit && value < limit ? value : WIDE;
  }
}
