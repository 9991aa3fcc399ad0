package org.sparkmolap.cube;

import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.CheckOverflow;
import org.apache.spark.sql.catalyst.expressions.Coalesce;
import org.apache.spark.sql.catalyst.expressions.EvalMode;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.If;
import org.apache.spark.sql.catalyst.expressions.IsNull;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.Multiply;
import org.apache.spark.sql.catalyst.expressions.NumericEvalContext;
import org.apache.spark.sql.catalyst.expressions.UnscaledValue;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateFunction;
import org.apache.spark.sql.catalyst.expressions.aggregate.Average;
import org.apache.spark.sql.catalyst.expressions.aggregate.Count;
import org.apache.spark.sql.catalyst.expressions.aggregate.HyperLogLogPlusPlus;
import org.apache.spark.sql.catalyst.expressions.aggregate.Max;
import org.apache.spark.sql.catalyst.expressions.aggregate.Min;
import org.apache.spark.sql.catalyst.expressions.aggregate.Sum;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DecimalType;
import org.sparkmolap.base.plan.Seqs;
import scala.Option;

/**
 * Turns an aggregate function over facts into one over cells that has the same type and value. Sums
 * are merged by Spark's own {@code sum} in the query's own mode, so they overflow as Spark's do.
 */
final class Measures {
  private final CubeInput input;
  private final Optional<Expression> filter;

  private Measures(CubeInput input, Optional<Expression> filter) {
    this.input = input;
    this.filter = filter;
  }

  /** The result uses columns of the input, and is worthless unless the input still covers. */
  static Expression merge(AggregateExpression call, CubeInput input) {
    Measures measures = new Measures(input, Seqs.optional(call.filter()));
    AggregateFunction function = call.aggregateFunction();
    List<Expression> arguments = Seqs.list(function.children());
    if (ignoresRepeats(call) && arguments.stream().allMatch(input::isOverDimensions)) {
      List<Expression> columns = arguments.stream().<Expression>map(measures::dimension).toList();
      return over(function, columns).toAggregateExpression(call.isDistinct(), Option.empty());
    }
    if (!call.isDistinct() && arguments.size() == 1) {
      Expression argument = arguments.get(0);
      if (function instanceof Count) {
        return measures.count(argument);
      }
      if (function instanceof Sum sum) {
        return measures.sum(argument, sum.dataType(), sum.evalContext());
      }
      if (function instanceof Average average) {
        return measures.average(average);
      }
      List<Partial> partials = Partial.of(function, argument);
      if (partials.size() == 1) {
        Partial partial = partials.get(0);
        return partial.kind() == Partial.Kind.SKETCH
            ? measures.estimate(partial)
            : over(function, List.of(measures.column(input.partial(partial), argument)))
                .toAggregateExpression();
      }
    }
    input.giveUp();
    return call;
  }

  /** Whether one cell does as well as all of its facts. Each of these also ignores NULL. */
  private static boolean ignoresRepeats(AggregateExpression call) {
    AggregateFunction function = call.aggregateFunction();
    return function instanceof Min
        || function instanceof Max
        || function instanceof HyperLogLogPlusPlus
        || (call.isDistinct()
            && (function instanceof Count
                || function instanceof Sum
                || function instanceof Average));
  }

  private Expression count(Expression argument) {
    Expression zero = Expressions.literal(0L);
    Partial partial = Partial.count(argument);
    Expression stored =
        !input.stores(partial) && input.isOverDimensions(argument)
            ? new If(new IsNull(input.overCells(argument)), zero, input.partial(Partial.ROWS))
            : input.partial(partial);
    Expression counts =
        column(stored, new If(new IsNull(partial.argument()), zero, Expressions.literal(1L)));
    return new Coalesce(
        Seqs.of(total(counts, NumericEvalContext.apply(EvalMode.LEGACY(), true)), zero));
  }

  private Expression sum(Expression argument, DataType type, NumericEvalContext mode) {
    Expression stored =
        argument instanceof UnscaledValue unscaled
            ? unscale(input.partial(Partial.sum(unscaled.child())), unscaled.child().dataType())
            : input.partial(Partial.sum(argument));
    Expression total =
        total(column(Expressions.convert(stored, type), Expressions.convert(argument, type)), mode);
    // A sum of decimal sums has ten digits more than the query's.
    return type instanceof DecimalType decimal && !total.dataType().equals(type)
        ? new CheckOverflow(total, decimal, !mode.evalMode().equals(EvalMode.ANSI()))
        : total;
  }

  /** Spark's own formula, with the merged sum and count in the place of its buffer. */
  private Expression average(Average average) {
    Expression sum =
        sum(
            average.child(),
            average.sum().dataType(),
            NumericEvalContext.apply(average.evalMode(), true));
    Map<Expression, Expression> buffer =
        Map.of(
            average.sum(),
            sum,
            average.count(),
            count(
                average.child() instanceof UnscaledValue unscaled
                    ? unscaled.child()
                    : average.child()));
    return Expressions.replace(
        average.evaluateExpression(), node -> Optional.ofNullable(buffer.get(node)));
  }

  private Expression estimate(Partial sketch) {
    Expression value = sketch.argument();
    return MergeSketches.estimateOf(
            column(input.partial(sketch), Expressions.nullOf(DataTypes.BinaryType)),
            column(Expressions.nullOf(value.dataType()), value),
            sketch.relativeError())
        .toAggregateExpression();
  }

  /** Exact: only sums of up to 21 digits get here, so the product has fewer than 38. */
  private static Expression unscale(Expression sum, DataType argument) {
    int scale = ((DecimalType) argument).scale();
    Literal power = Expressions.literal(BigDecimal.ONE.movePointRight(scale));
    return new Multiply(sum, power, NumericEvalContext.apply(EvalMode.LEGACY(), true));
  }

  private static Expression total(Expression column, NumericEvalContext mode) {
    return new Sum(column, mode).toAggregateExpression();
  }

  private static AggregateFunction over(AggregateFunction function, List<Expression> arguments) {
    return (AggregateFunction) function.withNewChildren(Seqs.from(arguments));
  }

  private Attribute dimension(Expression overFacts) {
    return column(input.overCells(overFacts), overFacts);
  }

  /** A column that is NULL where the call's FILTER leaves a row out. */
  private Attribute column(Expression ofCell, Expression ofFact) {
    return filter
        .map(
            condition ->
                input.column(
                    Expressions.onlyIf(input.overCells(condition), ofCell),
                    Expressions.onlyIf(condition, ofFact)))
        .orElseGet(() -> input.column(ofCell, ofFact));
  }
}
