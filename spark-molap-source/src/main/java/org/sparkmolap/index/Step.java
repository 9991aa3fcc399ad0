package org.sparkmolap.index;

import java.util.List;
import org.apache.spark.sql.catalyst.util.QuotingUtils;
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

  @Override
  public String toString() {
    return table + "." + QuotingUtils.quoteIfNeeded(column);
  }
}
