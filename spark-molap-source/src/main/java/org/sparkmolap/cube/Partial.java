package org.sparkmolap.cube;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.apache.spark.sql.catalyst.expressions.EvalMode;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.NumericEvalContext;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateFunction;
import org.apache.spark.sql.catalyst.expressions.aggregate.Average;
import org.apache.spark.sql.catalyst.expressions.aggregate.Count;
import org.apache.spark.sql.catalyst.expressions.aggregate.HyperLogLogPlusPlus;
import org.apache.spark.sql.catalyst.expressions.aggregate.Max;
import org.apache.spark.sql.catalyst.expressions.aggregate.Min;
import org.apache.spark.sql.catalyst.expressions.aggregate.Sum;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.FractionalType;
import org.sparkmolap.base.plan.Seqs;

/**
 * An aggregate that a cell stores, and that can be merged with another cell's.
 *
 * @param argument over the facts
 * @param relativeError of a sketch, and otherwise 0
 */
record Partial(Kind kind, Expression argument, double relativeError) {
  enum Kind {
    COUNT,
    SUM,
    MIN,
    MAX,
    SKETCH
  }

  static final Partial ROWS = new Partial(Kind.COUNT, Expressions.literal(1), 0);

  static Partial count(Expression argument) {
    return argument.nullable() ? new Partial(Kind.COUNT, argument, 0) : ROWS;
  }

  static Partial sum(Expression argument) {
    return new Partial(Kind.SUM, argument, 0);
  }

  /**
   * What it takes to finish a function, or nothing if a cube cannot. A sum comes after its count,
   * which tells a sum of nothing from one that overflowed.
   */
  static List<Partial> of(AggregateFunction function, Expression argument) {
    if (function instanceof Count) {
      return List.of(count(argument));
    }
    if (function instanceof Sum || function instanceof Average) {
      return List.of(count(argument), sum(argument));
    }
    if (function instanceof Min || function instanceof Max) {
      return List.of(new Partial(function instanceof Min ? Kind.MIN : Kind.MAX, argument, 0));
    }
    return function instanceof HyperLogLogPlusPlus distinct
        ? List.of(new Partial(Kind.SKETCH, argument, distinct.relativeSD()))
        : List.of();
  }

  Optional<String> signature(Signatures signatures) {
    String function = kind.name().toLowerCase(Locale.ROOT);
    // A sketch is only as stable as Spark's hash function.
    String detail =
        kind == Kind.SKETCH ? relativeError + ":" + Signatures.sparkRelease() + ":" : "";
    return signatures.of(argument).map(signature -> function + ":" + detail + signature);
  }

  /** Computes the partial from facts. A sum that overflows is NULL, whatever the session's mode. */
  AggregateExpression fromFacts() {
    AggregateFunction function =
        switch (kind) {
          case COUNT -> new Count(Seqs.of(argument));
          case SUM ->
              new Sum(
                  argument,
                  NumericEvalContext.apply(
                      argument.dataType() instanceof FractionalType
                          ? EvalMode.LEGACY()
                          : EvalMode.TRY(),
                      true));
          case MIN -> new Min(argument);
          case MAX -> new Max(argument);
          case SKETCH -> MergeSketches.sketchOf(argument, relativeError);
        };
    return function.toAggregateExpression();
  }

  DataType type() {
    return fromFacts().dataType();
  }
}
