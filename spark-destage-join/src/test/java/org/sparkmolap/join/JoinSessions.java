package org.sparkmolap.join;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.apache.spark.SparkEnv;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.storage.TempLocalBlockId;
import org.sparkmolap.plan.Seqs;
import org.sparkmolap.testing.Plans;
import org.sparkmolap.testing.QueryAssert;
import org.sparkmolap.testing.TestSpark;

/** A session with the destaging join and a stock one, with the same views. Neither broadcasts. */
final class JoinSessions {
  final SparkSession tested = TestSpark.extended(new DestageJoinExtensions(), Map.of());
  final SparkSession stock = TestSpark.stock();

  JoinSessions() {
    set("spark.sql.autoBroadcastJoinThreshold", "-1");
    stock.conf().set("spark.sql.adaptive.enabled", "false");
    stock.conf().set("spark.sql.autoBroadcastJoinThreshold", "-1");
  }

  /** Changes a setting of the tested session. */
  JoinSessions set(String setting, Object value) {
    tested.conf().set(setting, value.toString());
    return this;
  }

  JoinSessions view(String name, String sql) {
    tested.sql(sql).createOrReplaceTempView(name);
    stock.sql(sql).createOrReplaceTempView(name);
    return this;
  }

  QueryAssert assertThatQuery(String sql) {
    return QueryAssert.assertThatQuery(tested, stock, sql);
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
