package org.sparkmolap.cube;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.sparkmolap.base.plan.Conjuncts;
import org.sparkmolap.base.plan.Seqs;

/**
 * A stack of projections and filters, seen as conditions and expressions over the plan beneath.
 *
 * @param conditions in the order in which Spark would try them
 */
record Selection(LogicalPlan source, List<Expression> conditions, Map<ExprId, Expression> aliases) {
  /** Aliases that use each other twice double in size at each level, when they are written out. */
  private static final int MAX_NODES = 2000;

  /** Empty if the stack is not deterministic, or is too large to write out. */
  static Optional<Selection> of(LogicalPlan plan) {
    if (!isLayer(plan)) {
      return Optional.of(new Selection(plan, List.of(), Map.of()));
    }
    if (!Seqs.stream(plan.expressions()).allMatch(Expression::deterministic)) {
      return Optional.empty();
    }
    return of(plan.children().head()).flatMap(below -> below.under(plan));
  }

  /** The first plan that is neither a projection nor a filter. */
  static LogicalPlan sourceOf(LogicalPlan plan) {
    return isLayer(plan) ? sourceOf(plan.children().head()) : plan;
  }

  /** An expression over the top of the stack, as one over the source. */
  Expression inline(Expression expression) {
    return Expressions.replace(
        expression,
        node ->
            node instanceof Attribute column
                ? Optional.ofNullable(aliases.get(column.exprId()))
                : Optional.empty());
  }

  private Optional<Selection> under(LogicalPlan layer) {
    if (layer instanceof Filter filter) {
      Stream<Expression> added = Conjuncts.of(inline(filter.condition())).stream();
      return Optional.of(
          new Selection(source, Stream.concat(conditions.stream(), added).toList(), aliases));
    }
    Map<ExprId, Expression> extended = new HashMap<>(aliases);
    for (Expression column : Seqs.list(layer.expressions())) {
      if (column instanceof Alias alias) {
        Expression value = inline(alias.child());
        if (Expressions.nodes(value).count() > MAX_NODES) {
          return Optional.empty();
        }
        extended.put(alias.exprId(), value);
      }
    }
    return Optional.of(new Selection(source, conditions, extended));
  }

  private static boolean isLayer(LogicalPlan plan) {
    return plan instanceof Project || plan instanceof Filter;
  }
}
