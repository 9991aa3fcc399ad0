package org.sparkmolap.phi.rewrite;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.BloomFilterMightContain;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.DynamicPruning;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.plans.logical.Join;
import org.sparkmolap.base.plan.Conjuncts;
import org.sparkmolap.base.plan.SafeExpressions;
import org.sparkmolap.base.plan.Seqs;

/** Questions about Catalyst predicates. */
final class Conditions {
  private Conditions() {}

  static List<Expression> conjuncts(Expression condition) {
    return Conjuncts.of(condition);
  }

  static List<Expression> conjuncts(Join join) {
    return Seqs.optional(join.condition()).map(Conditions::conjuncts).orElse(List.of());
  }

  static Optional<Expression> and(List<Expression> conjuncts) {
    return conjuncts.stream().reduce(And::new);
  }

  /** The attribute whose value an expression has, seen through casts that only widen a number. */
  static Optional<ExprId> valueOf(Expression expression) {
    if (expression instanceof Attribute attribute) {
      return Optional.of(attribute.exprId());
    }
    if (expression instanceof Alias alias) {
      return valueOf(alias.child());
    }
    return expression instanceof Cast cast && SafeExpressions.widens(cast)
        ? valueOf(cast.child())
        : Optional.empty();
  }

  /** Whether Spark added this predicate only to make a join cheaper. Dropping it changes no row. */
  static boolean isRuntimeFilter(Expression conjunct) {
    return conjunct instanceof DynamicPruning || conjunct instanceof BloomFilterMightContain;
  }

  static Set<ExprId> ids(scala.collection.Iterable<Attribute> attributes) {
    return ids(Seqs.<Attribute>list(attributes));
  }

  static Set<ExprId> ids(List<Attribute> attributes) {
    return attributes.stream().map(Attribute::exprId).collect(Collectors.toSet());
  }

  /** The attributes of some columns, if a scan's output has them all. */
  static Optional<List<ExprId>> named(List<String> names, List<Attribute> output) {
    List<ExprId> ids =
        names.stream()
            .flatMap(name -> output.stream().filter(column -> column.name().equals(name)).limit(1))
            .map(Attribute::exprId)
            .toList();
    return ids.size() == names.size() ? Optional.of(ids) : Optional.empty();
  }
}
