package org.sparkmolap.cube;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.AttributeSet;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.expressions.SubqueryExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;
import org.apache.spark.sql.catalyst.optimizer.DecimalAggregates;
import org.apache.spark.sql.catalyst.plans.logical.Aggregate;
import org.apache.spark.sql.catalyst.plans.logical.Expand;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.plans.logical.Repartition;
import org.apache.spark.sql.catalyst.trees.TreePattern;
import org.apache.spark.sql.internal.SQLConf;
import org.sparkmolap.base.plan.Conjuncts;
import org.sparkmolap.base.plan.SafeExpressions;
import org.sparkmolap.base.plan.Seqs;
import scala.collection.immutable.Seq;

/**
 * An aggregate over the rows of one table, with or without grouping sets, and how it is answered
 * from a cube. The aggregate and the grouping sets stay as they are; only their input changes, from
 * facts to cells, and each function becomes one that merges partials.
 *
 * @param above between the aggregate and the grouping sets; empty of work if there are none
 * @param below between those and the table
 */
record GroupedQuery(Aggregate aggregate, Selection above, Selection below) {
  /** One task aggregates this many rows in less time than a shuffle takes. */
  private static final long SMALL_ROWS = 500_000;

  record Answer(LogicalPlan plan, long rowsRead) {}

  static Optional<GroupedQuery> of(Aggregate original, SQLConf conf) {
    if (original.containsPattern(TreePattern.OUTER_REFERENCE())) {
      return Optional.empty();
    }
    // Spark is about to turn small decimals into longs, which changes how an average rounds.
    boolean excluded =
        conf.optimizerExcludedRules().exists(rules -> rules.contains(DecimalAggregates.ruleName()));
    Aggregate aggregate = excluded ? original : (Aggregate) DecimalAggregates.apply(original);
    return Selection.of(aggregate.child())
        .flatMap(
            top ->
                top.source() instanceof Expand expand
                    ? Selection.of(expand.child())
                        .map(below -> new GroupedQuery(aggregate, top, below))
                    : Optional.of(
                        new GroupedQuery(
                            aggregate,
                            new Selection(aggregate.child(), List.of(), Map.of()),
                            top)));
  }

  Optional<Answer> answerFrom(CubeInput input) {
    input.filter(below.conditions());
    Set<Attribute> arguments = new LinkedHashSet<>();
    Set<Attribute> groups = new LinkedHashSet<>();
    LogicalPlan merging =
        aggregate.mapExpressions(
            expression ->
                Expressions.replace(
                    expression,
                    node -> {
                      if (node instanceof AggregateExpression call) {
                        var ofFacts = (AggregateExpression) call.mapChildren(this::overFacts);
                        if (escapesAGuard(ofFacts, input)) {
                          input.giveUp();
                        }
                        Expression merged = Measures.merge(ofFacts, input);
                        arguments.addAll(Seqs.list(merged.references().toSeq()));
                        return Optional.of(merged);
                      }
                      if (node instanceof SubqueryExpression subquery && subquery.isCorrelated()) {
                        input.giveUp();
                      } else if (node instanceof Attribute column) {
                        groups.add(column);
                      }
                      return Optional.empty();
                    }));

    Map<ExprId, NamedExpression> columns = new LinkedHashMap<>();
    Supplier<LogicalPlan> source;
    if (above.source() instanceof Expand expand) {
      groups.forEach(group -> columns.put(group.exprId(), standIn(group, above.inline(group))));
      source = groupingSets(expand, groups, arguments, input);
    } else {
      groups.forEach(
          group ->
              columns.put(group.exprId(), standIn(group, input.dimension(below.inline(group)))));
      source = input::plan;
    }
    if (!input.covers()) {
      return Optional.empty();
    }
    arguments.forEach(argument -> columns.put(argument.exprId(), argument));
    LogicalPlan child = new Project(Seqs.from(columns.values()), source.get());
    int sets = above.source() instanceof Expand expand ? expand.projections().size() : 1;
    if (input.rows() * sets <= SMALL_ROWS) {
      child = new Repartition(1, false, child);
    }
    return Optional.of(new Answer(merging.withNewChildren(Seqs.of(child)), input.rows()));
  }

  /**
   * Whether the input would compute an argument that can fail. It does so below the grouping sets,
   * and so for rows that a condition on them keeps from the call.
   */
  private boolean escapesAGuard(AggregateExpression call, CubeInput input) {
    return !above.conditions().isEmpty()
        && Stream.concat(
                Seqs.stream(call.aggregateFunction().children()),
                Seqs.optional(call.filter()).stream())
            .anyMatch(
                argument -> !SafeExpressions.cannotFail(argument) && input.mayCompute(argument));
  }

  /**
   * Asks the input for the columns of the grouping sets. The plan can be made once all are asked.
   */
  private Supplier<LogicalPlan> groupingSets(
      Expand expand, Set<Attribute> groups, Set<Attribute> arguments, CubeInput input) {
    AttributeSet used =
        AttributeSet.apply(
            Seqs.<Expression>from(
                Stream.concat(groups.stream().map(above::inline), above.conditions().stream())
                    .toList()));
    List<Attribute> output = Seqs.list(expand.output());
    int[] kept =
        IntStream.range(0, output.size()).filter(c -> used.contains(output.get(c))).toArray();
    Seq<Seq<Expression>> sets =
        Seqs.map(
            expand.projections(),
            set ->
                Seqs.<Expression>from(
                    Stream.concat(
                            Arrays.stream(kept)
                                .mapToObj(c -> below.inline(set.apply(c)))
                                .map(
                                    value ->
                                        value instanceof Literal ? value : input.dimension(value)),
                            arguments.stream())
                        .toList()));
    Seq<Attribute> newOutput =
        Seqs.from(
            Stream.concat(Arrays.stream(kept).mapToObj(output::get), arguments.stream()).toList());
    return () -> Conjuncts.filter(above.conditions(), new Expand(sets, newOutput, input.plan()));
  }

  /**
   * An expression over the aggregate's input, as one over the table. A column that differs between
   * grouping sets stays, and no cube covers it.
   */
  private Expression overFacts(Expression expression) {
    Expression result = above.inline(expression);
    if (above.source() instanceof Expand expand) {
      result =
          Expressions.replace(
              result,
              node ->
                  node instanceof Attribute column
                      ? sameInEverySet(expand, column)
                      : Optional.empty());
    }
    return below.inline(result);
  }

  private static Optional<Expression> sameInEverySet(Expand expand, Attribute column) {
    int position = expand.output().indexWhere(other -> other.exprId().equals(column.exprId()));
    List<Expression> values =
        Seqs.stream(expand.projections()).map(set -> set.apply(position)).distinct().toList();
    return values.size() == 1 && values.get(0).deterministic()
        ? Optional.of(values.get(0))
        : Optional.empty();
  }

  /** The value under the name and id by which the aggregate knows the column. */
  private static NamedExpression standIn(Attribute column, Expression value) {
    return value instanceof Attribute same && same.exprId().equals(column.exprId())
        ? same
        : Expressions.alias(value, column.name(), column.exprId());
  }
}
