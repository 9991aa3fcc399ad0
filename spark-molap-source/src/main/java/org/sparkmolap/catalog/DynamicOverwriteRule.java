package org.sparkmolap.catalog;

import org.apache.spark.sql.catalyst.analysis.UnresolvedRelation;
import org.apache.spark.sql.catalyst.plans.logical.InsertIntoStatement;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.OverwritePartitionsDynamic;
import org.apache.spark.sql.catalyst.plans.logical.Union;
import org.apache.spark.sql.catalyst.plans.logical.UnresolvedWith;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.catalyst.trees.TreeNodeTag;
import org.apache.spark.sql.catalyst.trees.TreePattern;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.sparkmolap.base.plan.Seqs;
import scala.Option;

/**
 * Runs a dynamic partition overwrite as any other write. Spark's own way never shows the writer the
 * query, which it must sample.
 */
final class DynamicOverwriteRule extends Rule<LogicalPlan> {
  private static final TreeNodeTag<Boolean> ASKED_FOR =
      new TreeNodeTag<>("molap.overwritePartitions");

  /** The table to write to, where that is not the relation's; see {@link MultiInsertRule}. */
  static final TreeNodeTag<SparkTable> TARGET = new TreeNodeTag<>("molap.target");

  /** Spark forgets the values of a PARTITION clause when it makes an overwrite dynamic. */
  private static final TreeNodeTag<Boolean> NAMES_PARTITION =
      new TreeNodeTag<>("molap.namesPartition");

  /**
   * Runs before analysis, to tell {@code overwritePartitions} from an overwrite that is dynamic
   * only by the session's setting. Just the first arrives with its table unresolved.
   */
  static final class Mark extends Rule<LogicalPlan> {
    @Override
    public LogicalPlan apply(LogicalPlan plan) {
      if (plan instanceof OverwritePartitionsDynamic overwrite
          && overwrite.table() instanceof UnresolvedRelation) {
        plan.setTagValue(ASKED_FOR, true);
      } else if (plan instanceof InsertIntoStatement insert) {
        if (insert.partitionSpec().values().exists(Option::isDefined)) {
          plan.setTagValue(NAMES_PARTITION, true);
        }
      } else if (plan instanceof Union || plan instanceof UnresolvedWith) {
        Seqs.list(plan.children()).forEach(this::apply);
      }
      return plan;
    }
  }

  @Override
  public LogicalPlan apply(LogicalPlan plan) {
    // A statement with several INSERT clauses is a union of them.
    if (plan instanceof Union) {
      return plan.containsPattern(TreePattern.COMMAND()) ? plan.mapChildren(this::apply) : plan;
    }
    if (!(plan instanceof OverwritePartitionsDynamic overwrite)
        || !overwrite.resolved()
        || !(overwrite.table() instanceof DataSourceV2Relation relation)
        || !(relation.table() instanceof SparkTable loaded)) {
      return plan;
    }
    SparkTable target = Seqs.optional(plan.getTagValue(TARGET)).orElse(loaded);
    WriteRequest given = WriteRequest.of(target.table(), relation, overwrite.writeOptions());
    WriteRequest request =
        plan.getTagValue(ASKED_FOR).isDefined()
            ? given.dynamicByDefault()
            : given.withSessionMode(target.definition().partitionColumns());
    if (plan.getTagValue(NAMES_PARTITION).isDefined() && !request.dynamic()) {
      throw request.refusal(
          "both the PARTITION clause and an option say which rows to replace, in a session whose overwrites are dynamic",
          "Leave the option out, and set spark.sql.sources.partitionOverwriteMode instead");
    }
    return new WriteCommand(target, rows -> Save.write(rows, target.begin(), request, true))
        .overwriteWith(overwrite.query());
  }
}
