package org.sparkmolap.read.rule;

import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.plans.logical.Aggregate;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.catalyst.trees.TreePattern;
import org.sparkmolap.base.plan.Seqs;

/**
 * Keeps Spark from offering a scan an aggregate with AND, OR or NOT in it, which the scan could not
 * answer anyway. Spark's translation for version 2 sources fails an assertion on such as {@code x
 * AND NULL}, which its own optimizer makes of a comparison with a constant that is out of range.
 *
 * <p>Spark offers no aggregate above a filter, and removes a filter that is always true afterwards.
 */
public final class KeepLogicFromPushdown extends Rule<LogicalPlan> {
  @Override
  public LogicalPlan apply(LogicalPlan plan) {
    if (!plan.containsPattern(TreePattern.AGGREGATE()) || !hasLogic(plan)) {
      return plan;
    }
    return plan instanceof Aggregate aggregate && KeepGuardsFirst.readsOurFiles(aggregate.child())
        ? plan.withNewChildren(Seqs.of(new Filter(Literal.TrueLiteral(), aggregate.child())))
        : plan.mapChildren(this::apply);
  }

  private static boolean hasLogic(LogicalPlan plan) {
    return plan.containsAnyPattern(Seqs.of(TreePattern.AND(), TreePattern.OR(), TreePattern.NOT()));
  }
}
