package org.sparkmolap.phi.rewrite;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.BinaryComparison;
import org.apache.spark.sql.catalyst.expressions.EqualNullSafe;
import org.apache.spark.sql.catalyst.expressions.EqualTo;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.In;
import org.apache.spark.sql.catalyst.expressions.InSet;
import org.apache.spark.sql.catalyst.expressions.IsNotNull;
import org.apache.spark.sql.catalyst.expressions.LessThan;
import org.apache.spark.sql.catalyst.expressions.LessThanOrEqual;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.Not;
import org.apache.spark.sql.catalyst.expressions.Or;
import org.apache.spark.sql.catalyst.expressions.StringPredicate;
import org.apache.spark.sql.catalyst.expressions.StringRegexExpression;
import org.apache.spark.sql.types.Decimal;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.phi.rewrite.Estimate.Domain;

/** Guesses the fraction of rows that pass a filter, from distinct counts and bounds. */
record Selectivity(Estimate input) {
  private static final double PATTERN = 0.08;
  private static final double UNKNOWN = 0.4;

  /** A value of Catalyst on the number line, or NaN. */
  static double position(@Nullable Object value) {
    if (value instanceof Decimal decimal) {
      return decimal.toDouble();
    }
    return value instanceof Number number ? number.doubleValue() : Double.NaN;
  }

  double of(List<Expression> conjuncts) {
    double fraction = 1;
    Map<ExprId, Double> ranges = new HashMap<>();
    for (Expression conjunct : conjuncts) {
      Optional<ExprId> column = rangeColumn(conjunct);
      if (column.isPresent()) {
        // Two ends of one range are not independent: each cuts off its own part.
        ranges.merge(column.get(), of(conjunct), (a, b) -> Math.max(a + b - 1, a * b / 100));
      } else {
        fraction *= of(conjunct);
      }
    }
    return ranges.values().stream().reduce(fraction, (a, b) -> a * b);
  }

  private double of(Expression predicate) {
    if (predicate instanceof IsNotNull || Conditions.isRuntimeFilter(predicate)) {
      return 1;
    } else if (predicate instanceof And) {
      return of(Conditions.conjuncts(predicate));
    } else if (predicate instanceof Or or) {
      return Math.min(1, of(or.left()) + of(or.right()));
    } else if (predicate instanceof Not not) {
      return Math.max(PATTERN, 1 - of(not.child()));
    } else if (predicate instanceof In in) {
      return among(in.value(), in.list().size());
    } else if (predicate instanceof InSet in) {
      return among(in.child(), in.hset().size());
    } else if (predicate instanceof EqualTo equal) {
      return among(equal.left().foldable() ? equal.right() : equal.left(), 1);
    } else if (predicate instanceof StringPredicate || predicate instanceof StringRegexExpression) {
      return PATTERN;
    }
    return rangeColumn(predicate)
        .map(id -> range((BinaryComparison) predicate, id))
        .orElse(UNKNOWN);
  }

  private double among(Expression column, int values) {
    return Conditions.valueOf(column)
        .map(input.domains()::get)
        .filter(domain -> !domain.sources().isEmpty())
        .map(domain -> Math.min(1, values / Math.max(1, domain.distinct())))
        .orElse(Math.min(UNKNOWN, values * PATTERN));
  }

  private double range(BinaryComparison comparison, ExprId column) {
    Domain domain = input.domain(column);
    double limit = position(((Literal) comparison.right()).value());
    double below = (limit - domain.min()) / (domain.max() - domain.min());
    if (Double.isNaN(below)) {
      return 1 - UNKNOWN;
    }
    boolean upper = comparison instanceof LessThan || comparison instanceof LessThanOrEqual;
    double least = 1 / Math.max(1, domain.distinct());
    return Math.max(least, Math.min(1, upper ? below : 1 - below));
  }

  private static Optional<ExprId> rangeColumn(Expression predicate) {
    return predicate instanceof BinaryComparison comparison
            && !(predicate instanceof EqualTo || predicate instanceof EqualNullSafe)
            && comparison.right() instanceof Literal
        ? Conditions.valueOf(comparison.left())
        : Optional.empty();
  }
}
