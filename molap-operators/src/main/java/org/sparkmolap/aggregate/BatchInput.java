package org.sparkmolap.aggregate;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.IsNotNull;
import org.apache.spark.sql.execution.CodegenSupport;
import org.apache.spark.sql.execution.ColumnarToRowExec;
import org.apache.spark.sql.execution.FilterExec;
import org.apache.spark.sql.execution.ProjectExec;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.metric.SQLMetric;
import org.sparkmolap.aggregate.batch.BatchPlan;
import org.sparkmolap.aggregate.batch.Term;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.base.plan.Transparent;
import scala.collection.immutable.Seq;

/**
 * An aggregate's input, as terms over the batches that it is made of.
 *
 * @param notNull the batches' columns on which a filter drops NULLs
 * @param rowCounts those of the operators on the way
 */
record BatchInput(List<Optional<Term>> columns, List<Integer> notNull, List<SQLMetric> rowCounts) {
  /** Empty unless only projections and tests for NULL lie above a columnar scan. */
  static Optional<BatchInput> of(SparkPlan plan) {
    if (plan instanceof ColumnarToRowExec) {
      List<Optional<Term>> columns =
          IntStream.range(0, plan.output().size())
              .mapToObj(ordinal -> Optional.<Term>of(new Term.Column(ordinal)))
              .toList();
      return Optional.of(new BatchInput(columns, List.of(), List.of(rowCount(plan))));
    } else if (plan instanceof ProjectExec project) {
      return of(project.child()).map(input -> input.through(project));
    } else if (plan instanceof FilterExec filter) {
      return of(filter.child()).flatMap(input -> input.through(filter));
    }
    return plan instanceof Transparent ours && plan instanceof CodegenSupport
        ? of(ours.equivalent())
        : Optional.empty();
  }

  /** Empty unless batches can serve all keys and functions. */
  Optional<BatchPlan> plan(KeyCode keys, StateCode state, SQLMetric batchedRows) {
    List<SQLMetric> counts = Stream.concat(rowCounts.stream(), Stream.of(batchedRows)).toList();
    return keys.inBatches(this)
        .flatMap(
            fields ->
                state
                    .inBatches(this, keys.words())
                    .map(
                        measures ->
                            new BatchPlan(keys.words(), fields, measures, notNull, counts)));
  }

  Optional<Term> term(Expression bound) {
    return Term.of(bound, columns);
  }

  /** The batches' column that a bound expression is, if it is no more than that. */
  Optional<Integer> column(Expression bound) {
    return term(bound)
        .filter(Term.Column.class::isInstance)
        .map(term -> ((Term.Column) term).ordinal());
  }

  private BatchInput through(ProjectExec project) {
    List<Expression> outputs =
        binding(project).apply(Seqs.map(project.projectList(), output -> (Expression) output));
    return new BatchInput(outputs.stream().map(this::term).toList(), notNull, rowCounts);
  }

  private Optional<BatchInput> through(FilterExec filter) {
    List<Integer> tested = new ArrayList<>(notNull);
    List<SQLMetric> counts =
        Stream.concat(rowCounts.stream(), Stream.of(rowCount(filter))).toList();
    return addNullTests(binding(filter).apply(filter.condition()), tested)
        ? Optional.of(new BatchInput(columns, tested, counts))
        : Optional.empty();
  }

  private boolean addNullTests(Expression condition, List<Integer> tested) {
    if (condition instanceof And and) {
      return addNullTests(and.left(), tested) && addNullTests(and.right(), tested);
    }
    return condition instanceof IsNotNull test && column(test.child()).map(tested::add).isPresent();
  }

  private static Substitution binding(SparkPlan node) {
    Seq<Attribute> input = node.children().head().output();
    return new Substitution().with(input, Substitution.positions(input));
  }

  private static SQLMetric rowCount(SparkPlan node) {
    return node.longMetric(MolapAggregateExec.OUTPUT_ROWS);
  }
}
