package org.sparkmolap.catalog;

import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.sparkmolap.feed.FeedOptions;

/**
 * Checks each table's read options when a query is analyzed. The table checks them too, but only if
 * it is scanned, and a cube or Spark's cache may answer in its place.
 */
final class OptionsCheck {
  private OptionsCheck() {}

  static void reads(LogicalPlan plan) {
    Relations.in(plan)
        .forEach(
            relation -> {
              if (relation.table() instanceof SparkTable table) {
                table.checkRead(relation.options());
                new FeedOptions(table.table(), relation.options()).checkNoRange();
              }
            });
  }
}
