package org.sparkmolap.read.rule;

import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.If;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.SubqueryExpression;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.catalyst.trees.TreePattern;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.sparkmolap.base.plan.Conjuncts;
import org.sparkmolap.base.plan.SafeExpressions;
import org.sparkmolap.read.BareTable;
import org.sparkmolap.table.PinnedTable;

/**
 * Keeps a condition that can fail behind the conditions with scalar subqueries that were written
 * before it.
 *
 * <p>Spark tries the parts of a filter in their order, so {@code x > (SELECT ...) AND 10 / x > 3}
 * divides only where the first part holds. But when it pushes a filter into a version 2 source, it
 * moves each part with a subquery to the end. This rule runs just before that, and makes one part
 * of such a guard and all that it guards.
 */
public final class KeepGuardsFirst extends Rule<LogicalPlan> {
  @Override
  public LogicalPlan apply(LogicalPlan plan) {
    if (!plan.containsPattern(TreePattern.SCALAR_SUBQUERY())) {
      return plan;
    }
    return plan instanceof Filter filter && readsOurFiles(filter.child())
        ? rewrite(filter)
        : plan.mapChildren(this::apply);
  }

  static boolean readsOurFiles(LogicalPlan plan) {
    return plan instanceof Project project
        ? readsOurFiles(project.child())
        : plan instanceof DataSourceV2Relation relation
            && (relation.table() instanceof PinnedTable || relation.table() instanceof BareTable);
  }

  private static LogicalPlan rewrite(Filter filter) {
    List<Expression> free = new ArrayList<>();
    List<Expression> ordered = new ArrayList<>();
    for (Expression part : Conjuncts.of(filter.condition())) {
      boolean follows = !ordered.isEmpty() && !SafeExpressions.cannotFail(part);
      boolean inOrder =
          (follows || part.containsPattern(TreePattern.SCALAR_SUBQUERY())) && staysInFilter(part);
      (inOrder ? ordered : free).add(part);
    }
    if (ordered.stream().allMatch(SubqueryExpression::hasSubquery)) {
      return filter;
    }
    // IF, because AND goes on to its right side when its left is NULL, and a filter does not.
    free.add(
        ordered.stream()
            .reduce((guard, part) -> new If(guard, part, Literal.FalseLiteral()))
            .orElseThrow());
    return Conjuncts.filter(free, filter.child());
  }

  /** Spark gives the others an operator of their own, above all that stay. */
  private static boolean staysInFilter(Expression part) {
    return !SubqueryExpression.hasInOrCorrelatedExistsSubquery(part)
        && !part.containsPattern(TreePattern.PYTHON_UDF())
        && !part.containsPattern(TreePattern.OUTER_REFERENCE());
  }
}
