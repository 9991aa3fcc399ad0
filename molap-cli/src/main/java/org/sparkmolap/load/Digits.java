package org.sparkmolap.load;

import java.math.BigDecimal;
import java.util.Optional;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.types.DecimalType;

/** The digits that a column's exact numbers need. */
final class Digits {
  private int whole;
  private int scale;
  private boolean beyondLong;

  void add(BigDecimal number) {
    whole = Math.max(whole, number.precision() - number.scale());
    scale = Math.max(scale, number.scale());
    beyondLong |=
        number.precision() > Decimal.MAX_LONG_DIGITS()
            && number.toBigInteger().bitLength() >= Long.SIZE;
  }

  /**
   * Empty if no type holds them. It takes all the digits that cost nothing more, to leave room for
   * rows that come later.
   */
  Optional<DataType> type() {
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
}
