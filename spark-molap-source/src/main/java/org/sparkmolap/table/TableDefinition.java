package org.sparkmolap.table;

import java.util.List;
import java.util.Map;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * All of a table but its rows.
 *
 * @param schema the columns, each with its id
 * @param lastColumnId the highest id ever given, since a dropped column's id is never used again
 * @param dimensions column names; empty until the user or the first write chooses them
 */
public record TableDefinition(
    StructType schema,
    int lastColumnId,
    List<String> dimensions,
    Map<String, String> properties,
    @Nullable PrimaryKey primaryKey,
    List<ForeignKey> foreignKeys) {

  public TableDefinition withSchema(StructType newSchema, int newLastColumnId) {
    return new TableDefinition(
        newSchema, newLastColumnId, dimensions, properties, primaryKey, foreignKeys);
  }

  public TableDefinition withDimensions(List<String> newDimensions) {
    return new TableDefinition(
        schema, lastColumnId, List.copyOf(newDimensions), properties, primaryKey, foreignKeys);
  }

  public TableDefinition withProperties(Map<String, String> newProperties) {
    return new TableDefinition(
        schema, lastColumnId, dimensions, Map.copyOf(newProperties), primaryKey, foreignKeys);
  }

  public TableDefinition withKeys(@Nullable PrimaryKey newPrimary, List<ForeignKey> newForeign) {
    return new TableDefinition(
        schema, lastColumnId, dimensions, properties, newPrimary, List.copyOf(newForeign));
  }
}
