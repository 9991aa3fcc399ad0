package org.sparkmolap.base.plan;

import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;

/** Splits a condition at its outermost ANDs, and puts it together again. */
public final class Conjuncts {
  private Conjuncts() {}

  /** The parts, from left to right. */
  public static List<Expression> of(Expression condition) {
    return stream(condition).toList();
  }

  /** The plan's rows that meet every condition, which are tried in their order. */
  public static LogicalPlan filter(List<Expression> conditions, LogicalPlan plan) {
    return conditions.stream()
        .reduce(And::new)
        .<LogicalPlan>map(condition -> new Filter(condition, plan))
        .orElse(plan);
  }

  private static Stream<Expression> stream(Expression condition) {
    return condition instanceof And and
        ? Stream.concat(stream(and.left()), stream(and.right()))
        : Stream.of(condition);
  }
}
