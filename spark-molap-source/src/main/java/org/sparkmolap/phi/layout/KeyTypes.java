package org.sparkmolap.phi.layout;

import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.types.AnsiIntervalType;
import org.apache.spark.sql.types.BinaryType;
import org.apache.spark.sql.types.BooleanType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DatetimeType;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.IntegralType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructType;

/** The type in which a key is hashed, so that equal numbers of different types share a bucket. */
public final class KeyTypes {
  private KeyTypes() {}

  /** Empty if a column has values that are equal and yet differ in their bytes, or is nested. */
  public static Optional<List<DataType>> hashedAs(StructType schema, List<String> key) {
    List<DataType> types =
        key.stream().flatMap(name -> hashedAs(schema.apply(name).dataType()).stream()).toList();
    return types.size() == key.size() ? Optional.of(types) : Optional.empty();
  }

  private static Optional<DataType> hashedAs(DataType type) {
    if (type instanceof IntegralType) {
      return Optional.of(DataTypes.LongType);
    }
    if (type instanceof DecimalType decimal) {
      int digits =
          decimal.precision() <= Decimal.MAX_LONG_DIGITS()
              ? Decimal.MAX_LONG_DIGITS()
              : DecimalType.MAX_PRECISION();
      return Optional.of(DataTypes.createDecimalType(digits, decimal.scale()));
    }
    if (type instanceof StringType text) {
      return text.supportsBinaryEquality() ? Optional.of(DataTypes.StringType) : Optional.empty();
    }
    boolean exact =
        type instanceof DatetimeType
            || type instanceof AnsiIntervalType
            || type instanceof BinaryType
            || type instanceof BooleanType;
    return exact ? Optional.of(type) : Optional.empty();
  }
}
