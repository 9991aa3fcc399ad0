package org.sparkmolap.phi.exec;

import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.optimizer.BuildSide;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.SparkStrategy;
import org.apache.spark.sql.execution.joins.BroadcastHashJoinExec;
import org.apache.spark.sql.execution.joins.BroadcastNestedLoopJoinExec;
import org.apache.spark.sql.execution.joins.SortMergeJoinExec;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.join.DestageHashJoinExec;
import org.sparkmolap.join.JoinSettings;
import scala.collection.immutable.Seq;

/** Gives the nodes of the Φ rewrite their physical form. */
public final class BucketStrategy extends SparkStrategy {
  private final SparkSession session;

  public BucketStrategy(SparkSession session) {
    this.session = session;
  }

  @Override
  public Seq<SparkPlan> apply(LogicalPlan plan) {
    if (plan instanceof BucketScan scan) {
      return Seqs.of(scan.toExec());
    }
    if (plan instanceof Clustered clustered) {
      return Seqs.of(clustered.toExec(planLater(clustered.child())));
    }
    if (plan instanceof EveryBucket copies) {
      return Seqs.of(copies.toExec(planLater(copies.child())));
    }
    if (plan instanceof BucketJoin join) {
      // The hint settles Spark's choice, and Spark takes the condition apart in its own way.
      SparkPlan hinted =
          session.sessionState().planner().JoinSelection().apply(join.asJoin()).head();
      return Seqs.of(
          join.isBroadcast()
              ? broadcast(hinted)
              : local((SortMergeJoinExec) hinted, join.buildSide()));
    }
    return Seqs.of();
  }

  /**
   * Whether NOT IN is hashed depends on a setting, which may have changed. Both kinds keep buckets.
   */
  private static SparkPlan broadcast(SparkPlan join) {
    if (join instanceof BroadcastHashJoinExec || join instanceof BroadcastNestedLoopJoinExec) {
      return join;
    }
    throw SourceError.JOIN_MOVES_BUCKETS.with(join.nodeName()).illegalState();
  }

  private SparkPlan local(SortMergeJoinExec join, BuildSide build) {
    if (JoinSettings.ENABLED.isOn(session.sessionState().conf())) {
      return DestageHashJoinExec.bucketLocal(
          join.joinType(),
          join.leftKeys(),
          join.rightKeys(),
          build,
          join.condition(),
          join.left(),
          join.right());
    }
    // Its one flag marks a skew join, which takes its inputs' partitions as they are.
    Stream<Object> arguments = Seqs.<Object>stream(join.productIterator().toList());
    return join.makeCopy(
        arguments.map(argument -> argument instanceof Boolean ? true : argument).toArray());
  }
}
