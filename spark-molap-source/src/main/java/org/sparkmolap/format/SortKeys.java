package org.sparkmolap.format;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.unsafe.types.UTF8String;

/**
 * Turns Catalyst's atomic values into the bytes that bounds are stored as, and back. A {@link
 * KeyOrder} sorts them as Spark sorts the values: NaN comes last, and -0.0 equals 0.0.
 */
public final class SortKeys {
  public static final int WIDE_BYTES = 16;

  private SortKeys() {}

  public static byte[] of(Object value, DataType type) {
    return switch (Kind.of(type)) {
      case BOOLEAN -> ofLong((Boolean) value ? 1 : 0);
      case BYTE, SHORT, INT, LONG -> ofLong(((Number) value).longValue());
      case FLOAT, DOUBLE -> ofLong(rank(((Number) value).doubleValue()));
      case DECIMAL -> ofLong(unscaled((Decimal) value, type).longValueExact());
      case WIDE_DECIMAL -> ofWide((Decimal) value, type);
      case STRING -> ((UTF8String) value).getBytes();
      case BINARY -> (byte[]) value;
      default -> throw unordered(type);
    };
  }

  /** The Catalyst value of a key. */
  public static Object value(byte[] key, DataType type) {
    return switch (Kind.of(type)) {
      case BOOLEAN -> toLong(key) != 0;
      case BYTE -> (byte) toLong(key);
      case SHORT -> (short) toLong(key);
      case INT -> (int) toLong(key);
      case LONG -> toLong(key);
      case FLOAT -> (float) Double.longBitsToDouble(flipNegative(toLong(key)));
      case DOUBLE -> Double.longBitsToDouble(flipNegative(toLong(key)));
      case DECIMAL -> Decimal.apply(toLong(key), decimal(type).precision(), decimal(type).scale());
      case WIDE_DECIMAL -> toWide(key, 0, decimal(type).precision(), decimal(type).scale());
      case STRING -> UTF8String.fromBytes(key);
      case BINARY -> key;
      default -> throw unordered(type);
    };
  }

  /** The integer, or the rank of the floating-point number, that a key stands for. */
  public static long toLong(byte[] key) {
    return ByteBuffer.wrap(key).getLong() ^ Long.MIN_VALUE;
  }

  /** An integer that sorts as Spark sorts a stored integer, which may be a number's bits. */
  public static long rank(long stored, Kind kind) {
    if (kind == Kind.FLOAT) {
      return rank(Float.intBitsToFloat((int) stored));
    }
    return kind == Kind.DOUBLE ? rank(Double.longBitsToDouble(stored)) : stored;
  }

  private static long rank(double value) {
    // Adding zero turns -0.0 into 0.0, and doubleToLongBits gives all NaNs the same bits.
    return flipNegative(Double.doubleToLongBits(value + 0.0));
  }

  public static byte[] ofLong(long value) {
    return ByteBuffer.allocate(Long.BYTES).putLong(value ^ Long.MIN_VALUE).array();
  }

  public static byte[] ofWide(Decimal value, DataType type) {
    BigInteger unscaled = unscaled(value, type);
    long low = unscaled.longValue();
    long high = unscaled.bitLength() < Long.SIZE ? low >> 63 : unscaled.shiftRight(64).longValue();
    return ByteBuffer.allocate(WIDE_BYTES).putLong(high ^ Long.MIN_VALUE).putLong(low).array();
  }

  public static Decimal toWide(byte[] bytes, int offset, int precision, int scale) {
    byte[] twosComplement = Arrays.copyOfRange(bytes, offset, offset + WIDE_BYTES);
    twosComplement[0] ^= Byte.MIN_VALUE;
    ByteBuffer halves = ByteBuffer.wrap(twosComplement);
    long low = halves.getLong(Long.BYTES);
    BigDecimal value =
        halves.getLong(0) == low >> 63
            ? BigDecimal.valueOf(low, scale)
            : new BigDecimal(new BigInteger(twosComplement), scale);
    return Decimal.apply(value, precision, scale);
  }

  private static long flipNegative(long bits) {
    return bits ^ ((bits >> 63) & Long.MAX_VALUE);
  }

  private static BigInteger unscaled(Decimal value, DataType type) {
    return value.toJavaBigDecimal().setScale(decimal(type).scale()).unscaledValue();
  }

  private static DecimalType decimal(DataType type) {
    return (DecimalType) Kind.storedType(type);
  }

  private static IllegalArgumentException unordered(DataType type) {
    return new IllegalArgumentException("Type " + type.sql() + " has no bounds");
  }
}
