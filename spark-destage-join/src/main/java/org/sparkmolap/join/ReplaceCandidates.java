package org.sparkmolap.join;

import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.execution.SampleExec;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.exchange.Exchange;
import org.sparkmolap.base.plan.Seqs;

/** Puts the destaging join in the place of the joins that {@link DestageJoinStrategy} marked. */
final class ReplaceCandidates extends Rule<SparkPlan> {
  @Override
  public SparkPlan apply(SparkPlan plan) {
    return replace(plan, false);
  }

  /**
   * Spark's join stays where {@code rand()} or a sample in the same task depends on the order of
   * its rows. Ours has another order when it destages, so a task that is run again could yield
   * other rows.
   */
  private static SparkPlan replace(SparkPlan plan, boolean orderMatters) {
    boolean mattersBelow =
        plan instanceof SampleExec
            || !Seqs.stream(plan.expressions()).allMatch(Expression::deterministic)
            || (orderMatters && !(plan instanceof Exchange));
    SparkPlan node = plan.mapChildren(child -> replace(child, mattersBelow));
    if (!(node instanceof DestageCandidateExec candidate)) {
      return node;
    }
    SparkPlan join = orderMatters ? candidate.child() : candidate.resolve();
    // Adaptive execution finds its way back to the logical plan by a tag. setLogicalLink would also
    // tag the exchanges below, and the join would then count as done and never be planned again.
    join.copyTagsFrom(candidate);
    return join;
  }
}
