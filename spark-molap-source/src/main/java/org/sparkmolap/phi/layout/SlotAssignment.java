package org.sparkmolap.phi.layout;

import static org.apache.spark.sql.functions.coalesce;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.when;

import java.util.Objects;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.sparkmolap.partition.keys.Locator;
import org.sparkmolap.partition.keys.Role;
import org.sparkmolap.partition.keys.RoleSet;

/**
 * Evaluates locators: gives rows their {@linkplain TablePart slot} in a once-role. It reads only
 * the tables' own files, so a slot never depends on how an earlier layout came about.
 */
record SlotAssignment(Frames frames, RoleSet roles) {
  private static final String PARENT_SLOT = "parentSlot";

  /** The rows, with their slot as one more column. */
  Dataset<Row> assign(Dataset<Row> rows, Role role, String column) {
    Locator locator = Objects.requireNonNull(role.locator());
    Key key = frames.key(role.table(), locator.columns());
    Column hashed = key.bucket(roles.buckets());
    if (locator.hashes()) {
      return rows.withColumn(column, hashed);
    }
    Role parent = roles.role(locator.lookup());
    Key parentKey = frames.primaryKey(parent.table());
    Dataset<Row> parents = frames.atLeast(frames.all(parent.table()), parentKey, key.renamed(rows));
    Dataset<Row> parentSlots =
        parentKey.renamed(assign(parents, parent, PARENT_SLOT), col(PARENT_SLOT));
    // No parent can ever arrive for a key with a NULL in it.
    Column orphan = hashed.plus(when(key.hasNoNull(), roles.buckets()).otherwise(0));
    Dataset<Row> joined =
        key.join(rows, parentSlots.withColumnRenamed(PARENT_SLOT, "found"), "left");
    return joined.withColumn(column, coalesce(col("found"), orphan)).drop("found");
  }

  Column bucket(String slotColumn) {
    return col(slotColumn).mod(roles.buckets());
  }
}
