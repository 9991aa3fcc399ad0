package org.sparkmolap.catalog;

import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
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
                read(table, relation.options());
              }
            });
  }

  static void read(SparkTable table, CaseInsensitiveStringMap options) {
    table.checkRead(options);
    new FeedOptions(table.table(), options).checkNoRange();
  }
}
