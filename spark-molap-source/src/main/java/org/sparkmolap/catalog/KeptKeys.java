package org.sparkmolap.catalog;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.types.StructType;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sparkmolap.table.ForeignKey;
import org.sparkmolap.table.PrimaryKey;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.TableDefinition;

/** Carries a table's keys over to the columns that replace it, since its layout needs them. */
final class KeptKeys {
  private static final Logger LOG = LoggerFactory.getLogger(KeptKeys.class);

  private KeptKeys() {}

  /**
   * Adds each old key whose columns are still there, with types that pair as before. A replacement
   * that declares keys has just those.
   */
  static TableDefinition carryOver(Table table, TableDefinition old, TableDefinition replacement) {
    return Keys.names(replacement).isEmpty()
        ? withFittingKeys(table, old, replacement)
        : replacement;
  }

  static void warnOfLost(Table table, TableDefinition old, TableDefinition kept) {
    List<String> lost = new ArrayList<>(Keys.names(old));
    lost.removeAll(Keys.names(kept));
    if (!lost.isEmpty()) {
      LOG.warn(
          "Replacing {} dropped its constraints {}, so joins along them will shuffle. To get them back, use ALTER TABLE ADD CONSTRAINT and then phi_partition.",
          table,
          lost);
    }
  }

  private static TableDefinition withFittingKeys(
      Table table, TableDefinition old, TableDefinition replacement) {
    PrimaryKey primary = old.primaryKey();
    boolean primaryFits =
        primary != null && fit(primary.columns(), old.schema(), replacement.schema());
    List<ForeignKey> foreign =
        old.foreignKeys().stream()
            .filter(key -> fit(key.columns(), old.schema(), replacement.schema()))
            .filter(key -> primaryFits || !table.name().equals(Optional.of(key.parent())))
            .toList();
    return replacement.withKeys(primaryFits ? primary : null, foreign);
  }

  private static boolean fit(List<String> columns, StructType before, StructType after) {
    return columns.stream()
        .allMatch(
            column ->
                after.getFieldIndex(column).isDefined()
                    && Keys.canPair(
                        after.apply(column).dataType(), before.apply(column).dataType()));
  }
}
