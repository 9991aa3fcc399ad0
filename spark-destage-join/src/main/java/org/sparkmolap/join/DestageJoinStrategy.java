package org.sparkmolap.join;

import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.optimizer.BuildLeft$;
import org.apache.spark.sql.catalyst.optimizer.BuildRight$;
import org.apache.spark.sql.catalyst.optimizer.BuildSide;
import org.apache.spark.sql.catalyst.plans.logical.Join;
import org.apache.spark.sql.catalyst.plans.logical.JoinHint;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.SHUFFLE_MERGE$;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.SparkStrategy;
import org.apache.spark.sql.execution.adaptive.LogicalQueryStageStrategy$;
import org.apache.spark.sql.execution.joins.ShuffledHashJoinExec;
import org.apache.spark.sql.execution.joins.SortMergeJoinExec;
import org.sparkmolap.base.plan.Seqs;
import scala.Option;
import scala.collection.immutable.Seq;

/**
 * Lets Spark choose how to join, and marks its choice for replacement if that is a shuffled
 * equi-join. Broadcasts, hints and all that Spark does to its own joins are thereby kept.
 */
final class DestageJoinStrategy extends SparkStrategy {
  private final SparkSession session;

  DestageJoinStrategy(SparkSession session) {
    this.session = session;
  }

  @Override
  public Seq<SparkPlan> apply(LogicalPlan plan) {
    if (!(plan instanceof Join join)
        || join.isStreaming()
        || !JoinRoles.supports(join.joinType())
        || !JoinSettings.ENABLED.isOn(session.sessionState().conf())
        // Adaptive execution has already broadcast one side.
        || LogicalQueryStageStrategy$.MODULE$.apply(join).nonEmpty()) {
      return Seqs.of();
    }
    Option<SparkPlan> choice =
        session.sessionState().planner().JoinSelection().apply(join).headOption();
    if (choice.isEmpty()) {
      return Seqs.of();
    }
    if (choice.get() instanceof ShuffledHashJoinExec hashJoin) {
      return Seqs.of(new DestageCandidateExec(hashJoin.buildSide(), hashJoin));
    }
    if (choice.get() instanceof SortMergeJoinExec mergeJoin && !asksForMerge(join.hint())) {
      return Seqs.of(new DestageCandidateExec(smallerSide(join), mergeJoin));
    }
    // Handed back as it is, because choosing again would repeat Spark's warnings about hints.
    return Seqs.of(choice.get());
  }

  private static boolean asksForMerge(JoinHint hint) {
    return Stream.of(hint.leftHint(), hint.rightHint())
        .flatMap(side -> Seqs.optional(side).stream())
        .anyMatch(side -> side.strategy().contains(SHUFFLE_MERGE$.MODULE$));
  }

  private static BuildSide smallerSide(Join join) {
    return join.left().stats().sizeInBytes().compare(join.right().stats().sizeInBytes()) < 0
        ? BuildLeft$.MODULE$
        : BuildRight$.MODULE$;
  }
}
