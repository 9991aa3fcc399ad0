package org.sparkmolap.join;

import java.util.List;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.SortOrder;
import org.apache.spark.sql.catalyst.optimizer.BuildSide;
import org.apache.spark.sql.catalyst.plans.physical.Partitioning;
import org.apache.spark.sql.execution.SortExec;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.joins.ShuffledJoin;
import org.apache.spark.sql.execution.joins.SortMergeJoinExec;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.base.plan.UnaryExec;
import scala.collection.immutable.Seq;

/**
 * Stands above one of Spark's shuffled joins until {@link ReplaceCandidates} replaces both.
 *
 * <p>Spark reorders keys, aligns buckets and splits skewed partitions only for its own joins, so
 * its join stays in the plan while those rules run. This node meanwhile hides the join's order, on
 * which nothing above may come to rely.
 */
public final class DestageCandidateExec extends UnaryExec {
  private static final long serialVersionUID = 1L;

  private final BuildSide buildSide;
  private transient @Nullable Seq<SortOrder> ordering;

  public DestageCandidateExec(BuildSide buildSide, SparkPlan child) {
    super(child);
    this.buildSide = buildSide;
  }

  @Override
  public List<?> arguments() {
    return List.of(buildSide);
  }

  @Override
  public Seq<Attribute> output() {
    return child().output();
  }

  @Override
  public Partitioning outputPartitioning() {
    return child().outputPartitioning();
  }

  @Override
  public Seq<SortOrder> outputOrdering() {
    // Kept, because it asks the inputs twice, which would double the work with each join of a
    // chain.
    if (ordering == null) {
      ordering = mergesSortedInputs() ? child().outputOrdering() : Seqs.of();
    }
    return ordering;
  }

  @Override
  public RDD<InternalRow> doExecute() {
    return child().execute();
  }

  /** The join that should run. */
  SparkPlan resolve() {
    if (mergesSortedInputs() || !(child() instanceof ShuffledJoin join)) {
      return child();
    }
    return DestageHashJoinExec.replacing(
        join, buildSide, unsorted(join.left()), unsorted(join.right()));
  }

  private boolean mergesSortedInputs() {
    return child() instanceof SortMergeJoinExec join
        && isSorted(join.left(), join.requiredChildOrdering().apply(0))
        && isSorted(join.right(), join.requiredChildOrdering().apply(1));
  }

  private static boolean isSorted(SparkPlan input, Seq<SortOrder> order) {
    return SortOrder.orderingSatisfies(unsorted(input).outputOrdering(), order);
  }

  /** The input without the sort that Spark has added for a merge. */
  private static SparkPlan unsorted(SparkPlan input) {
    return input instanceof SortExec sort && !sort.global() ? sort.child() : input;
  }
}
