package org.sparkmolap.format;

import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.error.SourceError;

/** Says which schemas a data file can hold. */
public final class StorableTypes {
  private StorableTypes() {}

  /**
   * Refuses a schema that cannot be stored.
   *
   * @throws IllegalArgumentException naming the column
   */
  public static void check(StructType schema) {
    long fields = 0;
    for (StructField field : schema.fields()) {
      fields += countFields(field.dataType(), field.name(), 0);
    }
    if (fields > Limits.FIELDS) {
      throw SourceError.TOO_MANY_FIELDS.with(fields, Limits.FIELDS).illegalArgument();
    }
  }

  /** Whether a type is atomic and ordered, as a dimension must be. */
  public static boolean isOrdered(DataType type) {
    return Kind.find(type).filter(Kind::isOrdered).isPresent();
  }

  private static long countFields(DataType declared, String name, int depth) {
    if (depth > Limits.NESTING) {
      throw SourceError.NESTED_TOO_DEEPLY.with(name, Limits.NESTING).illegalArgument();
    }
    DataType type = Kind.storedType(declared);
    if (Kind.find(type).isEmpty()) {
      throw SourceError.UNSUPPORTED_TYPE.with(name, type.sql()).illegalArgument();
    }
    long fields = 1;
    if (type instanceof StructType struct) {
      for (StructField field : struct.fields()) {
        fields += countFields(field.dataType(), name + "." + field.name(), depth + 1);
      }
    } else if (type instanceof ArrayType array) {
      fields += countFields(array.elementType(), name, depth + 1);
    } else if (type instanceof MapType map) {
      fields += countFields(map.keyType(), name, depth + 1);
      fields += countFields(map.valueType(), name, depth + 1);
    }
    return fields;
  }
}
