package org.sparkmolap.catalog;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.execution.datasources.HadoopFsRelation;
import org.apache.spark.sql.execution.datasources.LogicalRelation;
import org.apache.spark.sql.execution.datasources.PartitioningAwareFileIndex;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;

/**
 * What a statement reads beside its target. A search that runs again later tells something about
 * the statement only if these still give the same rows.
 *
 * @param versions those of the molap tables among them, from before the statement runs
 */
record OtherInputs(Map<Table, Long> versions) {
  /** Empty if the statement reads its own table again, or an input whose changes cannot be seen. */
  static Optional<OtherInputs> of(
      LogicalPlan query, Predicate<DataSourceV2Relation> isTarget, Table target) {
    Map<Table, Long> versions = new HashMap<>();
    for (LogicalPlan node : Relations.nodes(query).toList()) {
      if (node instanceof LogicalRelation read && !hasFixedFiles(read)) {
        return Optional.empty();
      }
      if (node instanceof DataSourceV2Relation read
          && !isTarget.test(read)
          && !(read.table() instanceof MolapTable stored && stored.isPast())) {
        Optional<Table> table =
            tableOf(read).filter(other -> !other.folder().equals(target.folder()));
        if (table.isEmpty()) {
          return Optional.empty();
        }
        versions.computeIfAbsent(table.get(), OtherInputs::version);
      }
    }
    return Optional.of(new OtherInputs(versions));
  }

  boolean haveChanged() {
    return versions.entrySet().stream().anyMatch(read -> version(read.getKey()) != read.getValue());
  }

  private static Optional<Table> tableOf(DataSourceV2Relation read) {
    if (read.table() instanceof ChangesTable feed) {
      return Optional.of(feed.table());
    }
    return read.table() instanceof MolapTable stored
        ? Optional.of(stored.table())
        : Optional.empty();
  }

  private static boolean hasFixedFiles(LogicalRelation read) {
    return read.relation() instanceof HadoopFsRelation files
        && files.location() instanceof PartitioningAwareFileIndex;
  }

  private static long version(Table table) {
    return table.latest().map(Snapshot::version).orElse(0L);
  }
}
