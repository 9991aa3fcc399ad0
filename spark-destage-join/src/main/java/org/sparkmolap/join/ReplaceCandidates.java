package org.sparkmolap.join;

import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.execution.SparkPlan;

/** Puts the destaging join in the place of the joins that {@link DestageJoinStrategy} marked. */
final class ReplaceCandidates extends Rule<SparkPlan> {
  @Override
  public SparkPlan apply(SparkPlan plan) {
    SparkPlan node = plan.mapChildren(this::apply);
    if (!(node instanceof DestageCandidateExec candidate)) {
      return node;
    }
    SparkPlan join = candidate.resolve();
    // Adaptive execution finds its way back to the logical plan by a tag. setLogicalLink would also
    // tag the exchanges below, and the join would then count as done and never be planned again.
    join.copyTagsFrom(candidate);
    return join;
  }
}
