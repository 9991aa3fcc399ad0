package org.sparkmolap.shuffle;

import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.catalyst.trees.TreeNodeTag;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.exchange.REPARTITION_BY_NUM$;
import org.apache.spark.sql.execution.exchange.ShuffleExchangeExec;
import org.sparkmolap.base.plan.Seqs;

/**
 * Notes where a user has asked for just as many partitions as Spark's own shuffles have. Spark may
 * then drop the user's shuffle and rely on its own below, before {@link SmallShuffles} sees either.
 */
public final class RequestedPartitions extends Rule<SparkPlan> {
  private static final TreeNodeTag<Boolean> BELOW_REQUEST =
      new TreeNodeTag<>("molap.belowRequestedPartitions");

  @Override
  public SparkPlan apply(SparkPlan plan) {
    if (plan instanceof ShuffleExchangeExec shuffle
        && shuffle.shuffleOrigin() instanceof REPARTITION_BY_NUM$
        && shuffle.outputPartitioning().numPartitions() == conf().numShufflePartitions()) {
      mark(plan);
    } else {
      Seqs.<SparkPlan>stream(plan.children()).forEach(this::apply);
    }
    return plan;
  }

  static boolean occurIn(SparkPlan plan) {
    return plan.exists(node -> node.getTagValue(BELOW_REQUEST).isDefined());
  }

  /** All nodes, since the rules in between may drop any one of them. */
  private static void mark(SparkPlan plan) {
    plan.setTagValue(BELOW_REQUEST, true);
    Seqs.<SparkPlan>stream(plan.children()).forEach(RequestedPartitions::mark);
  }
}
