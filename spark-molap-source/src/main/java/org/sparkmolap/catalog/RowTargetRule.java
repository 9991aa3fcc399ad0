package org.sparkmolap.catalog;

import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.plans.logical.DeleteFromTable;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.MergeIntoTable;
import org.apache.spark.sql.catalyst.plans.logical.SubqueryAlias;
import org.apache.spark.sql.catalyst.plans.logical.UpdateTable;
import org.apache.spark.sql.catalyst.plans.logical.WithCTE;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.read.Disguises;

/**
 * Lets DELETE, UPDATE and MERGE name their table through whatever passes every row and column on as
 * it is, such as a view of a DataFrame. Spark rewrites them only for a bare relation.
 */
public final class RowTargetRule extends Rule<LogicalPlan> {
  @Override
  public LogicalPlan apply(LogicalPlan plan) {
    if (plan instanceof WithCTE) {
      return plan.mapChildren(this::apply);
    }
    if (!(plan instanceof DeleteFromTable
            || plan instanceof UpdateTable
            || plan instanceof MergeIntoTable)
        || !plan.children().head().resolved()) {
      return plan;
    }
    List<LogicalPlan> children = new ArrayList<>(Seqs.list(plan.children()));
    children.set(0, bare(children.get(0)));
    if (plan instanceof MergeIntoTable merge
        && merge.withSchemaEvolution()
        && !children.get(0).equals(merge.targetTable())) {
      throw SourceError.EVOLUTION_THROUGH_A_VIEW.with().illegalArgument();
    }
    return plan.withNewChildren(Seqs.from(children));
  }

  private static LogicalPlan bare(LogicalPlan target) {
    if (target instanceof SubqueryAlias) {
      return target.mapChildren(RowTargetRule::bare);
    }
    if (!(Disguises.under(target) instanceof DataSourceV2Relation relation)) {
      if (target.exists(
          node ->
              node instanceof DataSourceV2Relation read && read.table() instanceof SparkTable)) {
        throw SourceError.DELETE_THROUGH_A_VIEW.with().illegalArgument();
      }
      return target;
    }
    if (target instanceof DataSourceV2Relation || !(relation.table() instanceof MolapTable)) {
      return target;
    }
    // Under the ids against which the statement has been resolved.
    List<Attribute> own = Seqs.list(relation.output());
    return relation.mapExpressions(
        column ->
            ((Attribute) target.output().apply(own.indexOf(column)).withQualifier(Seqs.of())));
  }
}
