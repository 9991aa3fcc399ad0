package org.sparkmolap.read.rule;

import java.util.Optional;
import org.apache.spark.sql.catalyst.plans.logical.Command;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Subquery;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.connector.catalog.Table;
import org.apache.spark.sql.connector.read.Scan;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2ScanRelation;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.read.BareTable;
import org.sparkmolap.read.MolapScan;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.PinnedTable;

/**
 * Lets {@code Dataset.inputFiles} find the data files of the tables that a query reads. Of version
 * 2 sources, Spark asks only a {@code FileTable} in the optimized plan. A molap table cannot be one
 * from the start, for Spark would then write to it as to a folder of files. So each finished scan
 * has its table replaced by a {@link ScannedTable}.
 */
public final class ListInputFiles extends Rule<LogicalPlan> {
  @Override
  public LogicalPlan apply(LogicalPlan plan) {
    // Spark lists no file of either, and a command may still need its table.
    return plan instanceof Subquery || plan instanceof Command ? plan : rewrite(plan);
  }

  private static LogicalPlan rewrite(LogicalPlan plan) {
    if (!(plan instanceof DataSourceV2ScanRelation scanned)) {
      return plan.mapChildren(ListInputFiles::rewrite);
    }
    Table table = scanned.relation().table();
    return filesOf(table, scanned.scan())
        .map(files -> replace(scanned.relation(), table, new ScannedTable(table, files)))
        .map(relation -> replace(scanned, scanned.relation(), relation))
        .orElse(plan);
  }

  private static Optional<FileSet> filesOf(Table table, Scan scan) {
    if (table instanceof PinnedTable pinned) {
      return Optional.of(scan instanceof MolapScan ours ? ours.files() : pinned.snapshot().files());
    }
    return table instanceof BareTable bare ? Optional.of(bare.origin()) : Optional.empty();
  }

  /** By reflection, since the constructors of both relations differ between releases of Spark. */
  @SuppressWarnings("ReferenceEquality") // It is that very argument.
  private static LogicalPlan replace(LogicalPlan node, Object old, Object replacement) {
    return node.makeCopy(
        Seqs.<Object>stream(node.productIterator().toList())
            .map(argument -> argument == old ? replacement : argument)
            .toArray());
  }
}
