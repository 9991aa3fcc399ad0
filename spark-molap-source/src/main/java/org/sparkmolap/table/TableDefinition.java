package org.sparkmolap.table;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.format.FieldIds;

/**
 * All of a table but its rows.
 *
 * @param schema the columns, each with its id
 * @param lastColumnId the highest id ever given, since a dropped column's id is never used again
 * @param dimensions column names; empty until the user or the first write chooses them
 * @param dimensionsDeclared whether the user named them; null where that was not recorded
 * @param partitionColumns those of {@code PARTITIONED BY}, which lead the dimensions
 * @param mirrored null unless the table is a mirror
 */
public record TableDefinition(
    StructType schema,
    int lastColumnId,
    List<String> dimensions,
    @Nullable Boolean dimensionsDeclared,
    List<String> partitionColumns,
    Map<String, String> properties,
    @Nullable PrimaryKey primaryKey,
    List<ForeignKey> foreignKeys,
    @Nullable Mirrored mirrored) {

  public TableDefinition {
    // A stored definition may lack the field.
    partitionColumns = partitionColumns == null ? List.of() : List.copyOf(partitionColumns);
  }

  /** A table that has only columns. */
  public static TableDefinition of(StructType schema) {
    return new TableDefinition(
        schema,
        FieldIds.maxId(schema),
        List.of(),
        false,
        List.of(),
        Map.of(),
        null,
        List.of(),
        null);
  }

  public TableDefinition withSchema(StructType newSchema, int newLastColumnId) {
    return new TableDefinition(
        newSchema,
        newLastColumnId,
        dimensions,
        dimensionsDeclared,
        partitionColumns,
        properties,
        primaryKey,
        foreignKeys,
        mirrored);
  }

  /** The partition columns stay the first dimensions, whether or not these include them. */
  public TableDefinition withDimensions(List<String> others, @Nullable Boolean declared) {
    List<String> all =
        Stream.concat(partitionColumns.stream(), others.stream()).distinct().toList();
    return new TableDefinition(
        schema,
        lastColumnId,
        all,
        declared,
        partitionColumns,
        properties,
        primaryKey,
        foreignKeys,
        mirrored);
  }

  /** Forgets the dimensions, apart from these columns. */
  public TableDefinition partitionedBy(List<String> columns) {
    return new TableDefinition(
        schema,
        lastColumnId,
        List.copyOf(columns),
        !columns.isEmpty(),
        columns,
        properties,
        primaryKey,
        foreignKeys,
        mirrored);
  }

  public TableDefinition withProperties(Map<String, String> newProperties) {
    return new TableDefinition(
        schema,
        lastColumnId,
        dimensions,
        dimensionsDeclared,
        partitionColumns,
        Map.copyOf(newProperties),
        primaryKey,
        foreignKeys,
        mirrored);
  }

  public TableDefinition withKeys(@Nullable PrimaryKey newPrimary, List<ForeignKey> newForeign) {
    return new TableDefinition(
        schema,
        lastColumnId,
        dimensions,
        dimensionsDeclared,
        partitionColumns,
        properties,
        newPrimary,
        List.copyOf(newForeign),
        mirrored);
  }

  public TableDefinition withMirrored(Mirrored held) {
    return new TableDefinition(
        schema,
        lastColumnId,
        dimensions,
        dimensionsDeclared,
        partitionColumns,
        properties,
        primaryKey,
        foreignKeys,
        held);
  }

  /** The fields of its data files: the columns, and in a mirror each row's origin. */
  public StructType storedSchema() {
    return mirrored == null ? schema : schema.add(Mirrored.origin(schema));
  }

  /** Fails for a mirror. */
  public void checkWritable(Table table) {
    if (mirrored != null) {
      throw mirrored.refusal(table);
    }
  }
}
