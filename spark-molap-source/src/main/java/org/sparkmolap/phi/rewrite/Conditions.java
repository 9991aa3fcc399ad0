package org.sparkmolap.phi.rewrite;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.BinaryComparison;
import org.apache.spark.sql.catalyst.expressions.BloomFilterMightContain;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.DynamicPruning;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.In;
import org.apache.spark.sql.catalyst.expressions.InSet;
import org.apache.spark.sql.catalyst.expressions.IsNotNull;
import org.apache.spark.sql.catalyst.expressions.IsNull;
import org.apache.spark.sql.catalyst.expressions.KnownFloatingPointNormalized;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.Not;
import org.apache.spark.sql.catalyst.expressions.Or;
import org.apache.spark.sql.catalyst.expressions.StringPredicate;
import org.apache.spark.sql.catalyst.optimizer.NormalizeNaNAndZero;
import org.apache.spark.sql.catalyst.plans.logical.Join;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.IntegralType;
import org.sparkmolap.plan.Conjuncts;
import org.sparkmolap.plan.Seqs;

/** Questions about Catalyst predicates. */
final class Conditions {
  private static final List<Class<?>> NEVER_FAIL =
      List.of(
          Attribute.class,
          Literal.class,
          And.class,
          Or.class,
          Not.class,
          BinaryComparison.class,
          In.class,
          InSet.class,
          IsNull.class,
          IsNotNull.class,
          StringPredicate.class,
          KnownFloatingPointNormalized.class,
          NormalizeNaNAndZero.class);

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
    return expression instanceof Cast cast && widens(cast)
        ? valueOf(cast.child())
        : Optional.empty();
  }

  /** Whether it is safe to evaluate this on rows that Spark's own plan would never show it. */
  static boolean cannotFail(Expression expression) {
    boolean safe =
        expression instanceof Cast cast
            ? widens(cast)
            : NEVER_FAIL.stream().anyMatch(type -> type.isInstance(expression));
    return safe && Seqs.stream(expression.children()).allMatch(Conditions::cannotFail);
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

  private static boolean widens(Cast cast) {
    DataType from = cast.child().dataType();
    return isExactNumber(from)
        && isExactNumber(cast.dataType())
        && Cast.canUpCast(from, cast.dataType());
  }

  private static boolean isExactNumber(DataType type) {
    return type instanceof IntegralType || type instanceof DecimalType;
  }
}
