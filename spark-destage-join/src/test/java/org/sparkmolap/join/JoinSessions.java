package org.sparkmolap.join;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.apache.spark.SparkEnv;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.storage.TempLocalBlockId;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.testing.Plans;
import org.sparkmolap.testing.SessionPair;

/** Sessions for tests of the join, and what those tests look at. */
final class JoinSessions {
  private JoinSessions() {}

  /** Neither session broadcasts, and the stock one is not adaptive. */
  static SessionPair create() {
    SessionPair sessions =
        SessionPair.with(new DestageJoinExtensions())
            .set("spark.sql.autoBroadcastJoinThreshold", -1);
    sessions.stock().conf().set("spark.sql.adaptive.enabled", "false");
    return sessions;
  }

  static List<DestageHashJoinExec> joins(SparkPlan plan) {
    return Plans.nodes(plan)
        .filter(DestageHashJoinExec.class::isInstance)
        .map(DestageHashJoinExec.class::cast)
        .toList();
  }

  /** The temporary files in Spark's local folders. */
  static List<?> spillFiles() {
    return Seqs.stream(SparkEnv.get().blockManager().diskBlockManager().getAllBlocks())
        .filter(TempLocalBlockId.class::isInstance)
        .toList();
  }

  static void assertNothingLeaked() {
    assertThat(spillFiles()).isEmpty();
    assertThat(SparkEnv.get().memoryManager().executionMemoryUsed()).isZero();
  }
}
