package org.sparkmolap.format;

import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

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
      throw new IllegalArgumentException(
          "Cannot store %d columns and nested fields: the limit is %d. Split the table, or use a map."
              .formatted(fields, Limits.FIELDS));
    }
  }

  /** Whether a type is atomic and ordered, as a dimension must be. */
  public static boolean isOrdered(DataType type) {
    return Kind.find(type).filter(Kind::isOrdered).isPresent();
  }

  private static long countFields(DataType declared, String name, int depth) {
    if (depth > Limits.NESTING) {
      throw new IllegalArgumentException(
          "Cannot store column %s: it is nested more than %d levels deep. Flatten it."
              .formatted(name, Limits.NESTING));
    }
    DataType type = Kind.storedType(declared);
    if (Kind.find(type).isEmpty()) {
      throw new IllegalArgumentException(
          "Cannot store column %s: type %s is not supported. Cast it to another type, or leave it out."
              .formatted(name, type.sql()));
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
