package org.sparkmolap.catalog;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.connector.catalog.TableChange;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.format.FieldIds;
import org.sparkmolap.table.Names;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.TableDefinition;

/**
 * Under {@code mergeSchema} or schema evolution, a write adds the columns, and the fields of
 * structs, that the table lacks.
 */
final class MergedColumns {
  private MergedColumns() {}

  /** The table's definition with all of a write's columns. New ones come last, and may be NULL. */
  static TableDefinition of(Table table, TableDefinition stored, StructType written) {
    List<TableChange> additions =
        withWidening(stored.schema(), written).stream()
            .filter(TableChange.AddColumn.class::isInstance)
            .toList();
    return additions.isEmpty() ? stored : new ColumnChanges(table, stored).apply(additions);
  }

  /** The additions, and the changes to wider types that need no file to be written again. */
  static List<TableChange> withWidening(StructType stored, StructType written) {
    List<TableChange> changes = new ArrayList<>();
    collect(stored, written.asNullable(), List.of(), changes);
    return changes;
  }

  private static void collect(
      DataType stored, DataType written, List<String> path, List<TableChange> changes) {
    if (stored instanceof StructType own && written instanceof StructType given) {
      for (StructField field : given.fields()) {
        Arrays.stream(own.fields())
            .filter(known -> Names.same(known.name(), field.name()))
            .findFirst()
            .ifPresentOrElse(
                known ->
                    collect(known.dataType(), field.dataType(), below(path, known.name()), changes),
                () ->
                    changes.add(
                        TableChange.addColumn(
                            below(path, field.name()).toArray(String[]::new), bare(field))));
      }
    } else if (stored instanceof ArrayType own && written instanceof ArrayType given) {
      collect(own.elementType(), given.elementType(), below(path, "element"), changes);
    } else if (stored instanceof MapType own && written instanceof MapType given) {
      collect(own.valueType(), given.valueType(), below(path, "value"), changes);
    } else if (ColumnChanges.widens(stored, written)) {
      changes.add(TableChange.updateColumnType(path.toArray(String[]::new), written));
    }
  }

  /** Without any ids, which would be another table's. */
  private static DataType bare(StructField field) {
    return FieldIds.strip(new StructType().add(field)).fields()[0].dataType();
  }

  private static List<String> below(List<String> path, String name) {
    return Stream.concat(path.stream(), Stream.of(name)).toList();
  }
}
