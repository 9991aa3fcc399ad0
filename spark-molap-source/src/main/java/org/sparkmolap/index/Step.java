package org.sparkmolap.index;

import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.catalyst.util.QuotingUtils;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.format.FieldIds;
import org.sparkmolap.table.TableName;

/**
 * One step of a path, by name.
 *
 * @param column holds keys of the next step's table, or in the last step the values
 * @param primaryKey the table's key when the level was built; empty before that
 */
public record Step(TableName table, String column, List<String> primaryKey) {
  /** The action of an error about the step at an index of the path. */
  static String blame(String action, int index, Object step) {
    return "%s at step %d (%s)".formatted(action, index + 1, step);
  }

  /** Under a later schema of its table; empty if that lacks one of its columns. */
  Optional<Step> renamed(StructType earlier, StructType later) {
    List<String> key =
        primaryKey.stream()
            .flatMap(name -> FieldIds.laterName(name, earlier, later).stream())
            .toList();
    return FieldIds.laterName(column, earlier, later)
        .filter(any -> key.size() == primaryKey.size())
        .map(name -> new Step(table, name, key));
  }

  @Override
  public String toString() {
    return table + "." + QuotingUtils.quoteIfNeeded(column);
  }
}
