package org.sparkmolap.format.file;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.UserDefinedType;
import org.sparkmolap.format.FieldIds;
import org.sparkmolap.format.Kind;

/** A node of a column's type, and the stream that stores it. */
record StoredColumn(StreamId stream, DataType type, Kind kind, List<StoredColumn> children) {

  /** The field must have an id, as must those below it. Structs may lack some of their fields. */
  static StoredColumn of(StructField field) {
    return of(field.dataType(), FieldIds.id(field), new AtomicInteger(), true);
  }

  /** This node and all below it, parents first. */
  Stream<StoredColumn> nodes() {
    return Stream.concat(Stream.of(this), children.stream().flatMap(StoredColumn::nodes));
  }

  private static StoredColumn of(
      DataType declared, int field, AtomicInteger parts, boolean idsAbove) {
    StreamId stream = new StreamId(field, parts.getAndIncrement());
    DataType type = Kind.storedType(declared);
    // The fields beneath a user-defined type cannot carry ids, so they count as parts.
    boolean hasIds = idsAbove && !(declared instanceof UserDefinedType);
    List<StoredColumn> children =
        hasIds && type instanceof StructType struct
            ? Arrays.stream(struct.fields()).map(StoredColumn::of).toList()
            : childTypes(type).stream().map(child -> of(child, field, parts, hasIds)).toList();
    return new StoredColumn(stream, type, Kind.of(type), children);
  }

  private static List<DataType> childTypes(DataType type) {
    return switch (Kind.of(type)) {
      case STRUCT ->
          Arrays.stream(((StructType) type).fields()).map(StructField::dataType).toList();
      case ARRAY -> List.of(((ArrayType) type).elementType());
      case MAP -> List.of(((MapType) type).keyType(), ((MapType) type).valueType());
      case VARIANT -> List.of(DataTypes.BinaryType, DataTypes.BinaryType);
      default -> List.of();
    };
  }
}
