package org.sparkmolap.join;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.List;
import org.apache.spark.sql.execution.streaming.runtime.StreamingQueryWrapper;
import org.apache.spark.sql.streaming.StreamingQuery;
import org.apache.spark.sql.streaming.Trigger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sparkmolap.testing.QueryAssert;
import org.sparkmolap.testing.SessionPair;

class JoinPlanningTest {
  private static final String DESTAGE = "DestageHashJoin";
  private static final String JOIN = " * FROM big b JOIN small s ON b.k = s.k";

  private final SessionPair sessions =
      JoinSessions.create()
          .view("big", "SELECT id % 50 k, id v FROM range(0, 400, 1, 2)")
          .view("small", "SELECT id % 70 k, id w FROM range(0, 100, 1, 2)");

  @Test
  void replacesSortMergeWithItsSortsAndBuildsTheSmallerSide() {
    assertThat(plan("SELECT" + JOIN)).contains(DESTAGE, "BuildRight").doesNotContain("Sort");
    assertThat(plan("SELECT * FROM small s LEFT JOIN big b ON b.k = s.k")).contains("BuildLeft");
  }

  @Test
  void followsHints() {
    assertThat(plan("SELECT /*+ MERGE(s) */" + JOIN))
        .contains("SortMergeJoin")
        .doesNotContain("Destage");
    assertThat(plan("SELECT /*+ BROADCAST(b) */" + JOIN))
        .contains("BroadcastHashJoin")
        .doesNotContain("Destage");
    assertThat(plan("SELECT /*+ SHUFFLE_REPLICATE_NL(b) */" + JOIN)).contains("CartesianProduct");
    assertThat(plan("SELECT /*+ SHUFFLE_HASH(b) */" + JOIN)).contains(DESTAGE, "BuildLeft");
  }

  @Test
  void leavesSmallTablesToABroadcast() {
    sessions.setOurs("spark.sql.autoBroadcastJoinThreshold", "10m");
    assertThat(plan("SELECT" + JOIN)).contains("BroadcastHashJoin").doesNotContain("Destage");
  }

  @Test
  void canBeTurnedOff() {
    sessions.setOurs(JoinSettings.ENABLED.key(), false);
    assertThat(plan("SELECT" + JOIN)).contains("SortMergeJoin").doesNotContain("Destage");
  }

  @Test
  void refusesAMemoryLimitThatIsNoSize() {
    sessions.setOurs(JoinSettings.MAX_MEMORY, "-1").setOurs("spark.sql.adaptive.enabled", false);
    assertThatThrownBy(() -> sessions.assertThatQuery("SELECT" + JOIN))
        .hasMessageStartingWith("Cannot use spark.molap.join.maxMemory = '-1': it is not a size");
  }

  @Test
  void leavesAScalarSubquerysCheckForOneRowToSpark() {
    assertThat(plan("SELECT (SELECT w FROM small s WHERE s.k = b.k) FROM big b"))
        .contains("LeftSingle")
        .doesNotContain("Destage");
  }

  @Test
  void keepsSortMergeForSortedInputs() {
    sessions
        .assertThatQuery("SELECT * FROM range(0, 90, 1, 1) JOIN range(0, 90, 2, 1) USING (id)")
        .matchesStockSpark()
        .hasNode("SortMergeJoin")
        .hasNoNode("Destage");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void keepsASortThatSortMergeWouldHaveMadeRedundant(boolean adaptive) {
    sessions
        .setOurs("spark.sql.adaptive.enabled", adaptive)
        .setOurs("spark.sql.adaptive.coalescePartitions.enabled", false);
    sessions
        .assertThatQuery("SELECT b.k FROM big b JOIN small s ON b.k = s.k SORT BY b.k")
        .matchesStockSparkInOrder()
        .hasNode(DESTAGE);
  }

  @Test
  void keepsItsInputsPartitioningForAnAggregate() {
    String plan = plan("SELECT b.k, sum(w) FROM big b JOIN small s ON b.k = s.k GROUP BY b.k");
    assertThat(plan.split("Exchange")).hasSize(3);
  }

  @Test
  void adaptiveExecutionStillSwitchesToABroadcast() {
    sessions.setOurs("spark.sql.adaptive.autoBroadcastJoinThreshold", "10m");
    assertThat(plan("SELECT" + JOIN)).contains(DESTAGE);
    sessions
        .assertThatQuery("SELECT" + JOIN)
        .matchesStockSpark()
        .hasNode("BroadcastHashJoin")
        .hasNoNode("Destage");
  }

  @Test
  void adaptiveExecutionStillSplitsSkewedPartitions() {
    sessions
        .view("skewed", "SELECT IF(id % 20 = 0, id, 1) k, id v FROM range(0, 3000, 1, 4)")
        .setOurs("spark.sql.shuffle.partitions", 5)
        .setOurs("spark.sql.adaptive.skewJoin.skewedPartitionThresholdInBytes", 2000)
        .setOurs("spark.sql.adaptive.advisoryPartitionSizeInBytes", 2000);
    QueryAssert query =
        sessions
            .assertThatQuery(
                "SELECT /*+ SHUFFLE_HASH(b) */ * FROM skewed b LEFT JOIN small s ON b.k = s.k")
            .matchesStockSpark();
    assertThat(JoinSessions.joins(query.plan()))
        .singleElement()
        .matches(join -> join.isSkewJoin() && join.buildsLeft());
    assertThat(query.metric("numSkewedPartitions")).isPositive();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anExchangeAboveTheJoinIsReused(boolean adaptive) {
    sessions.setOurs("spark.sql.adaptive.enabled", adaptive);
    String half = "SELECT v, sum(w) FROM big b JOIN small s ON b.k = s.k AND v > w GROUP BY v";
    QueryAssert query = sessions.assertThatQuery(half + " UNION ALL " + half).matchesStockSpark();
    assertThat(JoinSessions.joins(query.plan())).hasSize(2);
    assertThat(JoinSessions.joins(query.plan()).get(0))
        .isSameAs(JoinSessions.joins(query.plan()).get(1));
  }

  @Test
  void keepsRuntimeFiltersAndLeavesStreamsAlone(@TempDir Path folder) throws Exception {
    for (String table : List.of("big", "small")) {
      String path = folder.resolve(table).toString();
      sessions.stock().table(table).write().parquet(path);
      sessions.view(table + "_files", "SELECT * FROM parquet.`" + path + "`");
    }
    sessions.setOurs("spark.sql.optimizer.runtime.bloomFilter.applicationSideScanSizeThreshold", 0);
    QueryAssert query =
        sessions
            .assertThatQuery("SELECT * FROM big_files JOIN small_files USING (k) WHERE w = 7")
            .matchesStockSpark()
            .hasNode(DESTAGE);
    assertThat(query.plan().toString()).contains("might_contain");

    StreamingQuery stream =
        sessions
            .ours()
            .readStream()
            .schema("k BIGINT, v BIGINT")
            .parquet(folder.resolve("big").toString())
            .join(sessions.ours().table("small"), "k")
            .writeStream()
            .format("noop")
            .option("checkpointLocation", folder.resolve("checkpoint").toString())
            .trigger(Trigger.AvailableNow())
            .start();
    stream.awaitTermination();
    assertThat(((StreamingQueryWrapper) stream).explainInternal(false))
        .contains("SortMergeJoin")
        .doesNotContain("Destage");
  }

  private String plan(String sql) {
    return sessions.ours().sql(sql).queryExecution().executedPlan().toString();
  }
}
