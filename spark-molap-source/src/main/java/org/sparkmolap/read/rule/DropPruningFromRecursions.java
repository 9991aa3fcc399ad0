package org.sparkmolap.read.rule;

import java.util.List;
import org.apache.spark.sql.catalyst.expressions.DynamicPruningSubquery;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.UnionLoop;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.catalyst.trees.TreePattern;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2ScanRelation;
import org.sparkmolap.base.plan.Conjuncts;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.read.MolapScan;
import scala.PartialFunction;

/**
 * Takes Spark's dynamic pruning off our scans in a query that has {@code WITH RECURSIVE}.
 *
 * <p>Spark analyzes the optimized anchor and step again when it runs them. That gives the copy of a
 * join's other side inside a pruning filter new attributes, the filter's keys no longer resolve,
 * and the query fails. Spark then optimizes both anew, so they get their pruning back. The whole
 * query is covered, because a common table outside the recursion may be copied into it later.
 */
public final class DropPruningFromRecursions extends Rule<LogicalPlan> {
  @Override
  public LogicalPlan apply(LogicalPlan plan) {
    return plan.containsPattern(TreePattern.DYNAMIC_PRUNING_SUBQUERY()) && recurses(plan)
        ? plan.transformUpWithSubqueries(
            PartialFunction.fromFunction(DropPruningFromRecursions::unpruned))
        : plan;
  }

  private static boolean recurses(LogicalPlan plan) {
    return plan.exists(UnionLoop.class::isInstance)
        || plan.subqueriesAll().exists(subquery -> subquery.exists(UnionLoop.class::isInstance));
  }

  private static LogicalPlan unpruned(LogicalPlan node) {
    if (!(node instanceof Filter filter && readsOurFiles(filter))) {
      return node;
    }
    List<Expression> parts = Conjuncts.of(filter.condition());
    List<Expression> kept =
        parts.stream().filter(part -> !(part instanceof DynamicPruningSubquery)).toList();
    return kept.size() == parts.size() ? node : Conjuncts.filter(kept, filter.child());
  }

  private static boolean readsOurFiles(LogicalPlan plan) {
    return Seqs.stream(plan.collectLeaves())
        .anyMatch(
            leaf ->
                leaf instanceof DataSourceV2ScanRelation relation
                    && relation.scan() instanceof MolapScan);
  }
}
