package org.sparkmolap.load;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Optional;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.DoubleType;
import org.apache.spark.sql.types.FloatType;
import org.apache.spark.sql.types.NumericType;
import org.jspecify.annotations.Nullable;

/** The digits that a column's numbers need, and the type that keeps every one of them. */
final class Digits {
  /** A double keeps any number of so many digits, unless it is very large or very small. */
  private static final int DOUBLE_DIGITS = 15;

  private static final int DOUBLE_SCALE = 290;

  private int whole;
  private int writtenScale;

  /** Without the zeros at the end. */
  private int neededScale;

  private boolean beyondLong;
  private boolean beyondDouble;
  private boolean hasExponents;
  private boolean hasPlainNumbers;
  private boolean hasPlainIntegers;
  private boolean hasInfinity;

  /**
   * @param text the number as it was written
   */
  void add(BigDecimal number, String text) {
    boolean exponent = text.indexOf('e') >= 0 || text.indexOf('E') >= 0;
    hasExponents |= exponent;
    hasPlainNumbers |= !exponent;
    hasPlainIntegers |= !exponent && number.scale() == 0;
    int wholeDigits = number.signum() == 0 ? 0 : number.precision() - number.scale();
    whole = Math.max(whole, wholeDigits);
    writtenScale = Math.max(writtenScale, number.scale());
    if (number.scale() > neededScale) {
      neededScale = Math.max(neededScale, number.stripTrailingZeros().scale());
    }
    beyondLong |=
        wholeDigits > Decimal.MAX_LONG_DIGITS()
            && (wholeDigits > DecimalType.MAX_PRECISION()
                || number.toBigInteger().bitLength() >= Long.SIZE);
    beyondDouble = beyondDouble || !fitsDouble(number);
  }

  void addInfinity() {
    hasInfinity = true;
  }

  /** Whether all are written as 1.0 is. */
  boolean areWholeWithOnePlace() {
    return writtenScale == 1
        && neededScale == 0
        && !(hasPlainIntegers || hasExponents || hasInfinity || beyondLong);
  }

  /**
   * Empty if no type holds them.
   *
   * @param expected the type of the table's column, if the rows will join one
   */
  Optional<DataType> type(@Nullable DataType expected) {
    Optional<DataType> floating = Optional.of(DataTypes.DoubleType).filter(type -> !beyondDouble);
    boolean expectsFloating = expected instanceof DoubleType || expected instanceof FloatType;
    if (hasInfinity) {
      // With no number beside it, INF is more likely a code.
      return floating.filter(type -> hasPlainNumbers || hasExponents || expectsFloating);
    }
    if (expected instanceof NumericType && !expectsFloating) {
      return exact(neededScale).or(() -> floating);
    }
    // R writes 100000 as 1e+05, also among whole numbers.
    boolean integers = hasPlainIntegers && writtenScale == 0 && !beyondLong;
    if (floating.isPresent() && (expectsFloating || (hasExponents && !integers))) {
      return floating;
    }
    return exact(writtenScale).or(() -> exact(neededScale)).or(() -> floating);
  }

  /** Takes all the digits that cost nothing more, to leave room for rows that come later. */
  private Optional<DataType> exact(int scale) {
    if (scale == 0 && !beyondLong) {
      return Optional.of(DataTypes.LongType);
    }
    if (whole + scale > DecimalType.MAX_PRECISION()) {
      return Optional.empty();
    }
    int precision =
        whole + scale <= Decimal.MAX_LONG_DIGITS()
            ? Decimal.MAX_LONG_DIGITS()
            : DecimalType.MAX_PRECISION();
    return Optional.of(DataTypes.createDecimalType(precision, scale));
  }

  /** Whether the nearest double, printed with as many digits, is the same number. */
  private static boolean fitsDouble(BigDecimal number) {
    if (number.precision() <= DOUBLE_DIGITS && Math.abs(number.scale()) <= DOUBLE_SCALE) {
      return true;
    }
    double nearest = number.doubleValue();
    if (Double.isInfinite(nearest)) {
      return false;
    }
    int digits = (number.scale() > 0 ? number.stripTrailingZeros() : number).precision();
    BigDecimal printed =
        new BigDecimal(nearest).round(new MathContext(digits, RoundingMode.HALF_EVEN));
    return printed.compareTo(number) == 0 || BigDecimal.valueOf(nearest).compareTo(number) == 0;
  }
}
