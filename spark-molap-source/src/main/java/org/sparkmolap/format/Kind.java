package org.sparkmolap.format;

import java.util.Optional;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.BinaryType;
import org.apache.spark.sql.types.BooleanType;
import org.apache.spark.sql.types.ByteType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DateType;
import org.apache.spark.sql.types.DayTimeIntervalType;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.DoubleType;
import org.apache.spark.sql.types.FloatType;
import org.apache.spark.sql.types.IntegerType;
import org.apache.spark.sql.types.LongType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.NullType;
import org.apache.spark.sql.types.ShortType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.TimeType;
import org.apache.spark.sql.types.TimestampNTZType;
import org.apache.spark.sql.types.TimestampType;
import org.apache.spark.sql.types.UserDefinedType;
import org.apache.spark.sql.types.VariantType;
import org.apache.spark.sql.types.YearMonthIntervalType;

/** How a Spark type is held, in Spark's rows and in a file. */
public enum Kind {
  BOOLEAN,
  BYTE,
  SHORT,
  INT,
  LONG,
  FLOAT,
  DOUBLE,
  /** Up to 18 digits: the unscaled value. */
  DECIMAL,
  /** More than 18 digits: 16 bytes that sort as the values do. */
  WIDE_DECIMAL,
  STRING,
  BINARY,
  VOID,
  STRUCT,
  ARRAY,
  MAP,
  VARIANT;

  /** The kind of a type that {@link StorableTypes} accepts. */
  public static Kind of(DataType type) {
    return find(type)
        .orElseThrow(() -> new IllegalArgumentException("Type " + type.sql() + " is not storable"));
  }

  /** Whether the values are byte strings; those of all other kinds are integers. */
  public boolean holdsBytes() {
    return this == WIDE_DECIMAL || this == STRING || this == BINARY;
  }

  /** Whether the values have an order, and so bounds. */
  public boolean isOrdered() {
    return compareTo(VOID) < 0;
  }

  public boolean isFloating() {
    return this == FLOAT || this == DOUBLE;
  }

  /** Whether each value has any number of children, as opposed to one of each. */
  public boolean holdsElements() {
    return this == ARRAY || this == MAP;
  }

  /** A user-defined type is stored as the type beneath it. */
  public static DataType storedType(DataType type) {
    return type instanceof UserDefinedType<?> defined ? storedType(defined.sqlType()) : type;
  }

  static Optional<Kind> find(DataType declared) {
    DataType type = storedType(declared);
    if (type instanceof DecimalType decimal) {
      return Optional.of(decimal.precision() <= Decimal.MAX_LONG_DIGITS() ? DECIMAL : WIDE_DECIMAL);
    }
    for (Kind kind : values()) {
      if (kind.holds(type)) {
        return Optional.of(kind);
      }
    }
    return Optional.empty();
  }

  private boolean holds(DataType type) {
    return switch (this) {
      case BOOLEAN -> type instanceof BooleanType;
      case BYTE -> type instanceof ByteType;
      case SHORT -> type instanceof ShortType;
      case INT ->
          type instanceof IntegerType
              || type instanceof DateType
              || type instanceof YearMonthIntervalType;
      case LONG ->
          type instanceof LongType
              || type instanceof TimestampType
              || type instanceof TimestampNTZType
              || type instanceof TimeType
              || type instanceof DayTimeIntervalType;
      case FLOAT -> type instanceof FloatType;
      case DOUBLE -> type instanceof DoubleType;
      case DECIMAL, WIDE_DECIMAL -> false;
      case STRING -> type instanceof StringType;
      case BINARY -> type instanceof BinaryType;
      case VOID -> type instanceof NullType;
      case STRUCT -> type instanceof StructType;
      case ARRAY -> type instanceof ArrayType;
      case MAP -> type instanceof MapType;
      case VARIANT -> type instanceof VariantType;
    };
  }
}
