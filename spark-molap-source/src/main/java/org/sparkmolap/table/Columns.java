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

  /**
   * Whether files that were written for a definition lose nothing in, and satisfy, a schema. They
   * may lack a new column, but not a dropped one that a rollback has brought back: rewritten rows
   * had values there.
   */
  static boolean accepts(StructType current, TableDefinition written) {
    Map<Integer, StructField> unmatched = new HashMap<>();
    Arrays.stream(current.fields()).forEach(field -> unmatched.put(FieldIds.id(field), field));
    for (StructField field : written.schema().fields()) {
      StructField now = unmatched.remove(FieldIds.id(field));
      if (now == null
          || !now.dataType().equals(field.dataType())
          || (field.nullable() && !now.nullable())) {
        return false;
      }
    }
    return unmatched.values().stream()
        .allMatch(field -> field.nullable() && FieldIds.id(field) > written.lastColumnId());
  }

  private static List<List<Object>> identities(StructType schema) {
    return Arrays.stream(schema.fields())
        .map(field -> List.<Object>of(FieldIds.id(field), field.name(), field.dataType()))
        .toList();
  }
}
