package org.sparkmolap.read.filter;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.format.FieldIds;

/**
 * Gives a slot to each field that a scan decodes: the output first, then what only filters need.
 */
public final class ScanColumns {
  private final List<StructField> slots;

  public ScanColumns(List<StructField> slots) {
    this.slots = new ArrayList<>(slots);
  }

  /** The stored fields, with their ids, that Spark asks for by name. Structs are pruned alike. */
  public static StructType project(StructType stored, StructType wanted) {
    return new StructType(
        Arrays.stream(wanted.fields())
            .map(
                field -> {
                  StructField found = require(stored, field.name());
                  return withType(found, project(found.dataType(), field.dataType()));
                })
            .toArray(StructField[]::new));
  }

  static Optional<StructField> find(StructType struct, String name) {
    return struct.getFieldIndex(name).isDefined()
        ? Optional.of(struct.apply(name))
        : Optional.empty();
  }

  /** The field at a path of names through structs. */
  public static Optional<StructField> find(StructType schema, List<String> path) {
    Optional<StructField> field = find(schema, path.get(0));
    if (path.size() == 1) {
      return field;
    }
    return field.flatMap(
        parent ->
            parent.dataType() instanceof StructType struct
                ? find(struct, path.subList(1, path.size()))
                : Optional.empty());
  }

  /** A slot for a filter on a field. Of a struct that is not output, only its NULLs are decoded. */
  int slotOf(StructField field) {
    for (int slot = 0; slot < slots.size(); slot++) {
      if (FieldIds.id(slots.get(slot)) == FieldIds.id(field)) {
        return slot;
      }
    }
    boolean isStruct = field.dataType() instanceof StructType;
    slots.add(isStruct ? withType(field, new StructType()) : field);
    return slots.size() - 1;
  }

  public List<StructField> slots() {
    return List.copyOf(slots);
  }

  private static StructField require(StructType struct, String name) {
    return find(struct, name)
        .or(
            () ->
                Arrays.stream(struct.fields())
                    .filter(f -> f.name().equalsIgnoreCase(name))
                    .findFirst())
        .orElseThrow(
            () ->
                SourceError.NO_SUCH_COLUMN_TO_READ
                    .with(name, String.join(", ", struct.fieldNames()))
                    .illegalArgument());
  }

  private static DataType project(DataType stored, DataType wanted) {
    if (stored instanceof StructType struct && wanted instanceof StructType pruned) {
      return project(struct, pruned);
    }
    if (stored instanceof ArrayType array && wanted instanceof ArrayType pruned) {
      return new ArrayType(
          project(array.elementType(), pruned.elementType()), array.containsNull());
    }
    if (stored instanceof MapType map && wanted instanceof MapType pruned) {
      return new MapType(
          project(map.keyType(), pruned.keyType()),
          project(map.valueType(), pruned.valueType()),
          map.valueContainsNull());
    }
    return stored;
  }

  private static StructField withType(StructField field, DataType type) {
    return new StructField(field.name(), type, field.nullable(), field.metadata());
  }
}
