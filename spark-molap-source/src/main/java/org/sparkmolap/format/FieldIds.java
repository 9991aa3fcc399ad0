package org.sparkmolap.format;

import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.MetadataBuilder;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * Files know a column, and a field of a struct at any depth, by a positive id in its metadata. So
 * names and positions may change, and a file that lacks an id holds NULL for it. A table must never
 * give an id out twice.
 */
public final class FieldIds {
  private static final String KEY = "molap.id";

  private FieldIds() {}

  /** Numbers all fields from 1, whatever ids they had. */
  public static StructType assign(StructType schema) {
    return assignMissing(strip(schema), 0);
  }

  /** Numbers the fields that have no id, from above both {@code lastId} and the ids in use. */
  public static StructType assignMissing(StructType schema, int lastId) {
    AtomicInteger last = new AtomicInteger(Math.max(lastId, maxId(schema)));
    return mapFields(
        schema,
        metadata ->
            metadata.contains(KEY)
                ? metadata
                : builder(metadata).putLong(KEY, last.incrementAndGet()).build());
  }

  /** The schema as users see it. */
  public static StructType strip(StructType schema) {
    return mapFields(
        schema,
        metadata -> metadata.contains(KEY) ? builder(metadata).remove(KEY).build() : metadata);
  }

  /** A field with an id and no other metadata. */
  public static StructField field(String name, DataType type, boolean nullable, int id) {
    return new StructField(name, type, nullable, new MetadataBuilder().putLong(KEY, id).build());
  }

  /** The field of a struct that has an id. */
  public static Optional<StructField> find(StructType struct, int id) {
    return Arrays.stream(struct.fields()).filter(field -> id(field) == id).findFirst();
  }

  /** What a column is called in a later schema of its table; empty if it was dropped. */
  public static Optional<String> laterName(String name, StructType earlier, StructType later) {
    return earlier.getFieldIndex(name).isEmpty()
        ? Optional.empty()
        : find(later, id(earlier.apply(name))).map(StructField::name);
  }

  public static int id(StructField field) {
    if (!field.metadata().contains(KEY)) {
      throw new IllegalArgumentException("Field " + field.name() + " has no id");
    }
    return Math.toIntExact(field.metadata().getLong(KEY));
  }

  /** The highest id at any depth, or 0. */
  public static int maxId(StructType schema) {
    AtomicInteger max = new AtomicInteger();
    mapFields(
        schema,
        metadata -> {
          if (metadata.contains(KEY)) {
            max.accumulateAndGet(Math.toIntExact(metadata.getLong(KEY)), Math::max);
          }
          return metadata;
        });
    return max.get();
  }

  private static MetadataBuilder builder(Metadata metadata) {
    return new MetadataBuilder().withMetadata(metadata);
  }

  private static StructType mapFields(StructType struct, UnaryOperator<Metadata> change) {
    StructField[] fields = struct.fields().clone();
    for (int i = 0; i < fields.length; i++) {
      StructField field = fields[i];
      Metadata metadata = change.apply(field.metadata());
      fields[i] =
          new StructField(
              field.name(), mapNested(field.dataType(), change), field.nullable(), metadata);
    }
    return new StructType(fields);
  }

  private static DataType mapNested(DataType type, UnaryOperator<Metadata> change) {
    if (type instanceof StructType struct) {
      return mapFields(struct, change);
    }
    if (type instanceof ArrayType array) {
      return new ArrayType(mapNested(array.elementType(), change), array.containsNull());
    }
    if (type instanceof MapType map) {
      return new MapType(
          mapNested(map.keyType(), change),
          mapNested(map.valueType(), change),
          map.valueContainsNull());
    }
    return type;
  }
}
