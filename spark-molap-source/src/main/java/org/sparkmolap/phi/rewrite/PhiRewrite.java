package org.sparkmolap.phi.rewrite;

import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.ScalarSubquery;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Subquery;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.catalyst.trees.TreePattern;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.base.setting.Switch;
import org.sparkmolap.phi.exec.BucketScan;

/**
 * The optimizer rule. It runs after all of Spark's own, because only then are subqueries joins and
 * aggregates in their last form, and because no later rule can then put a shuffle among the
 * buckets.
 */
public final class PhiRewrite extends Rule<LogicalPlan> {
  static final Switch ENABLED = new Switch("spark.molap.phi.enabled");

  @Override
  public LogicalPlan apply(LogicalPlan plan) {
    // Spark optimizes each subquery on its own first, and goes on changing it afterwards.
    if (plan instanceof Subquery || plan.isStreaming()) {
      return plan;
    }
    // SET is a leaf, and must be able to mend a bad value of the setting.
    if (plan.children().isEmpty() || !ENABLED.isOn()) {
      return plan;
    }
    return rewrite(plan, new RegionPlanner());
  }

  static LogicalPlan rewrite(LogicalPlan plan, RegionPlanner planner) {
    // Spark repeats the rule until the plan stays the same.
    return plan.exists(BucketScan.class::isInstance)
        ? plan
        : planner.rewrite(rewriteSubqueries(plan, planner));
  }

  private static LogicalPlan rewriteSubqueries(LogicalPlan plan, RegionPlanner planner) {
    if (!plan.containsPattern(TreePattern.SCALAR_SUBQUERY()) || planner.isPlannedLater(plan)) {
      return plan;
    }
    return plan.withNewChildren(
            Seqs.map(plan.children(), child -> rewriteSubqueries(child, planner)))
        .mapExpressions(expression -> rewriteSubqueries(expression, planner));
  }

  private static Expression rewriteSubqueries(Expression expression, RegionPlanner planner) {
    return expression instanceof ScalarSubquery subquery
        ? subquery.withNewPlan(rewrite(subquery.plan(), planner))
        : expression.withNewChildren(
            Seqs.map(expression.children(), child -> rewriteSubqueries(child, planner)));
  }
}
