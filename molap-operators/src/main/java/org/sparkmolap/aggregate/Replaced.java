package org.sparkmolap.aggregate;

import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateFunction;
import org.apache.spark.sql.catalyst.expressions.aggregate.Average;
import org.apache.spark.sql.catalyst.expressions.aggregate.Complete$;
import org.apache.spark.sql.catalyst.expressions.aggregate.Count;
import org.apache.spark.sql.catalyst.expressions.aggregate.DeclarativeAggregate;
import org.apache.spark.sql.catalyst.expressions.aggregate.Final$;
import org.apache.spark.sql.catalyst.expressions.aggregate.Max;
import org.apache.spark.sql.catalyst.expressions.aggregate.Min;
import org.apache.spark.sql.catalyst.expressions.aggregate.Sum;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenFallback;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.WholeStageCodegenExec;
import org.apache.spark.sql.execution.aggregate.HashAggregateExec;
import org.apache.spark.sql.types.DataTypes;
import org.sparkmolap.aggregate.expression.StandIn;
import org.sparkmolap.base.plan.Seqs;
import scala.collection.immutable.Seq;

/**
 * The one or two operators of Spark's that a {@link MolapAggregateExec} stands for.
 *
 * @param first reads the input
 * @param last gives the output; the same operator unless two were fused
 * @param settings those of the time when the plan was made
 * @param mayBypass whether rows may be passed on without being grouped
 */
public record Replaced(
    HashAggregateExec first, HashAggregateExec last, AggregateSettings settings, boolean mayBypass)
    implements Serializable {
  private static final Set<Class<?>> ORDER_FREE =
      Set.of(Sum.class, Average.class, Count.class, Min.class, Max.class);

  /** One method merges all states and one gives all results, and a method holds 64 KB of code. */
  private static final int MAX_BUFFER_FIELDS = 100;

  /** Our decimal operators are longer than Spark's, and those of one expression share a method. */
  private static final int MAX_STAND_INS_IN_A_METHOD = 128;

  /** Empty if the aggregate must stay Spark's. */
  static Optional<Replaced> of(HashAggregateExec last, AggregateSettings settings) {
    if (!settings.aggregate() || !isCovered(last, settings)) {
      return Optional.empty();
    }
    HashAggregateExec first =
        settings.fuse()
                && last.child() instanceof HashAggregateExec below
                && isCovered(below, settings)
                && onlyMerges(last, below)
            ? below
            : last;
    boolean mayBypass = settings.bypass() && isMergedLater(last) && isOrderFree(last);
    return Optional.of(new Replaced(first, last, settings, mayBypass));
  }

  /** Spark's operators on another input. */
  SparkPlan over(SparkPlan input) {
    SparkPlan below = first.withNewChildren(Seqs.of(input));
    return isFused() ? last.withNewChildren(Seqs.of(below)) : below;
  }

  @SuppressWarnings("ReferenceEquality") // An operator and its child are never the same object.
  boolean isFused() {
    return first != last;
  }

  /** Whether the output is the keys and then the buffers, for a later aggregate to merge. */
  boolean givesBuffers() {
    return last.aggregateExpressions().nonEmpty() && !finishes(last);
  }

  /** What the output's expressions call the keys. */
  Seq<Attribute> keyAttributes() {
    return Seqs.map(last.groupingExpressions(), NamedExpression::toAttribute);
  }

  private static boolean isCovered(HashAggregateExec aggregate, AggregateSettings settings) {
    return !aggregate.isStreaming()
        && aggregate.supportCodegen()
        && !WholeStageCodegenExec.isTooManyFields(aggregate.conf(), aggregate.schema())
        && !WholeStageCodegenExec.isTooManyFields(aggregate.conf(), aggregate.child().schema())
        && fitsInMethods(aggregate, settings)
        && Seqs.stream(aggregate.expressions()).noneMatch(Replaced::isInterpreted)
        && functions(aggregate).stream().allMatch(function -> isCovered(function, settings));
  }

  private static boolean isCovered(AggregateFunction function, AggregateSettings settings) {
    return function instanceof DeclarativeAggregate declarative
        && (DecimalSumAccumulator.covers(declarative)
            ? settings.longDecimals()
            : DeclarativeAccumulator.covers(declarative));
  }

  private static boolean fitsInMethods(HashAggregateExec aggregate, AggregateSettings settings) {
    return aggregate.aggregateBufferAttributes().size() <= MAX_BUFFER_FIELDS
        && fitsInOneMethod(Seqs.list(aggregate.resultExpressions()), settings)
        && Seqs.stream(aggregate.aggregateExpressions())
            .allMatch(
                call ->
                    StateCode.merges(call)
                        || (call.references().size() <= UpdateCode.MAX_METHOD_COLUMNS
                            && fitsInOneMethod(Seqs.list(call.children()), settings)));
  }

  private static boolean fitsInOneMethod(List<?> expressions, AggregateSettings settings) {
    return expressions.stream()
            .map(Expression.class::cast)
            .map(settings::rewrite)
            .mapToLong(StandIn::count)
            .sum()
        <= MAX_STAND_INS_IN_A_METHOD;
  }

  private static boolean isInterpreted(Expression expression) {
    return expression.exists(e -> e instanceof CodegenFallback && e.children().nonEmpty());
  }

  /** Whether all that the upper aggregate does with its input is to merge the lower's groups. */
  private static boolean onlyMerges(HashAggregateExec upper, HashAggregateExec lower) {
    int keys = lower.groupingExpressions().size();
    List<Attribute> input = Seqs.list(lower.output());
    return isMergedLater(lower)
        && Seqs.stream(upper.aggregateExpressions()).allMatch(StateCode::merges)
        && kinds(upper).equals(kinds(lower))
        && input.size() == keys + lower.aggregateBufferAttributes().size()
        && identities(Seqs.list(upper.groupingExpressions()))
            .equals(identities(input.subList(0, keys)))
        && identities(Seqs.list(lower.groupingExpressions()))
            .equals(identities(input.subList(0, keys)))
        && Seqs.stream(upper.groupingExpressions()).allMatch(Attribute.class::isInstance);
  }

  /** An aggregate that accepts any distribution cannot have seen all rows of a group. */
  private static boolean isMergedLater(HashAggregateExec aggregate) {
    return aggregate.requiredChildDistributionExpressions().isEmpty() && !finishes(aggregate);
  }

  private static boolean finishes(HashAggregateExec aggregate) {
    return Seqs.stream(aggregate.aggregateExpressions())
        .anyMatch(call -> call.mode() == Final$.MODULE$ || call.mode() == Complete$.MODULE$);
  }

  /** Whether the results stay the same however the rows are split into partial groups. */
  private static boolean isOrderFree(HashAggregateExec aggregate) {
    return aggregate.groupingExpressions().nonEmpty()
        && functions(aggregate).stream().allMatch(f -> ORDER_FREE.contains(f.getClass()))
        && Seqs.<Attribute>stream(aggregate.aggregateBufferAttributes())
            .map(Attribute::dataType)
            .noneMatch(
                type -> type.equals(DataTypes.DoubleType) || type.equals(DataTypes.FloatType));
  }

  private static List<AggregateFunction> functions(HashAggregateExec aggregate) {
    return Seqs.list(
        Seqs.map(aggregate.aggregateExpressions(), AggregateExpression::aggregateFunction));
  }

  private static List<?> kinds(HashAggregateExec aggregate) {
    return functions(aggregate).stream().map(f -> List.of(f.getClass(), f.dataType())).toList();
  }

  private static List<?> identities(List<? extends NamedExpression> columns) {
    return columns.stream().map(NamedExpression::exprId).toList();
  }
}
