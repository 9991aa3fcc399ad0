package org.sparkmolap.table;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.format.FieldIds;

/** Compares two schemas of one table. */
final class Columns {
  private Columns() {}

  /** Whether both have the same ids, names and types in the same order. */
  static boolean same(StructType left, StructType right) {
    return identities(left).equals(identities(right));
  }

  /** Whether files that were written with one schema lose nothing in, and satisfy, the other. */
  static boolean accepts(StructType current, StructType written) {
    Map<Integer, StructField> unmatched = new HashMap<>();
    Arrays.stream(current.fields()).forEach(field -> unmatched.put(FieldIds.id(field), field));
    for (StructField field : written.fields()) {
      StructField now = unmatched.remove(FieldIds.id(field));
      if (now == null
          || !now.dataType().equals(field.dataType())
          || (field.nullable() && !now.nullable())) {
        return false;
      }
    }
    return unmatched.values().stream().allMatch(StructField::nullable);
  }

  private static List<List<Object>> identities(StructType schema) {
    return Arrays.stream(schema.fields())
        .map(field -> List.<Object>of(FieldIds.id(field), field.name(), field.dataType()))
        .toList();
  }
}
