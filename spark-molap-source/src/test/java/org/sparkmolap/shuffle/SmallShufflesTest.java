package org.sparkmolap.shuffle;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.apache.spark.sql.execution.exchange.ShuffleExchangeLike;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.sparkmolap.TestWarehouse;
import org.sparkmolap.testing.Plans;
import org.sparkmolap.testing.QueryAssert;

class SmallShufflesTest {
  private static final String PARTITIONS = "spark.sql.shuffle.partitions";
  private static final String GROUPS = "SELECT k, sum(id) AS n FROM t GROUP BY k";
  private static final int SLOTS = 2;
  private static final int SPARKS = 200;

  private static TestWarehouse warehouse;

  @BeforeAll
  static void load() {
    warehouse = new TestWarehouse().create("t", "SELECT id, id % 9 AS k FROM range(300)");
    warehouse.set("spark.sql.autoBroadcastJoinThreshold", "-1");
  }

  @BeforeEach
  void resetSettings() {
    warehouse.set(SmallShuffles.ENABLED.key(), "true").spark().conf().unset(PARTITIONS);
  }

  @Test
  void fewGroupsGetAPartitionForEachSlotAndAreSortedWithNoFurtherShuffle() {
    QueryAssert query = warehouse.assertThatQuery(GROUPS + " ORDER BY n DESC");

    assertThat(partitions(query.matchesStockSparkInOrder())).containsExactly(SLOTS);
  }

  @Test
  void workAboveARequestedRepartitionKeepsItsTasksBelowASort() {

    QueryAssert query =
        warehouse.assertThatQuery(
            spark -> spark.range(2000).repartition(16).selectExpr("hash(id) AS h").orderBy("h"));

    assertThat(partitions(query.matchesStockSparkInOrder().hasNoNode("Coalesce"))).contains(16);
  }

  @Test
  void aSortOfRowsGetsFewRanges() {
    QueryAssert query = warehouse.assertThatQuery("SELECT * FROM t ORDER BY k, -id");

    assertThat(partitions(query.matchesStockSparkInOrder())).containsExactly(SLOTS);
  }

  @Test
  void bothSidesOfAJoinGetTheSameNumber() {
    assertThat(partitions("SELECT * FROM t a FULL JOIN t b ON a.id = b.k + 5"))
        .containsExactly(SLOTS, SLOTS);
  }

  @Test
  void aShuffleThatAJoinReliesOnKeepsItsPartitions() {
    assertThat(partitions("SELECT * FROM (%s) g JOIN t ON g.k = t.id".formatted(GROUPS)))
        .containsExactly(SPARKS, SPARKS);
  }

  @Test
  void rowsOfUnknownSizeKeepTheirPartitions() {
    assertThat(
            partitions("SELECT x, count(*) FROM t, LATERAL explode(array(k, 1)) e(x) GROUP BY x"))
        .containsExactly(SPARKS);
    assertThat(partitions("SELECT id % 2, count(*) FROM range(9) GROUP BY 1"))
        .containsExactly(SPARKS);
  }

  @Test
  void bothReadersOfARandomResultSeeTheSameRows() {
    String twice =
        """
        WITH c AS (SELECT m, sum(n) AS s, rand(1) AS r
          FROM (SELECT id % 50 AS m, id, count(*) AS n FROM t GROUP BY id) GROUP BY m)
        SELECT count(*) FROM (SELECT * FROM c UNION ALL SELECT * FROM c) GROUP BY m, s, r""";

    warehouse.assertThatQuery(twice).matchesStockSpark();
  }

  @Test
  void aRequestHoldsThatSparksOwnShuffleWouldHaveMet() {
    String sql = "SELECT /*+ REPARTITION(%d, k) */ * FROM (%s)".formatted(SPARKS, GROUPS);

    assertThat(partitions(sql)).containsExactly(SPARKS);
  }

  @Test
  void whatUsersAskForHolds() {
    assertThat(partitions("SELECT /*+ REPARTITION(7, k) */ * FROM t")).containsExactly(7);
    warehouse.set(SmallShuffles.ENABLED.key(), "false");
    assertThat(partitions(GROUPS)).containsExactly(SPARKS);
    warehouse.set(SmallShuffles.ENABLED.key(), "true").spark().conf().set(PARTITIONS, 5);
    assertThat(partitions(GROUPS)).containsExactly(5);
  }

  private static List<Integer> partitions(String sql) {
    return partitions(warehouse.assertThatQuery(sql).matchesStockSpark());
  }

  private static List<Integer> partitions(QueryAssert query) {
    return Plans.nodes(query.plan())
        .filter(ShuffleExchangeLike.class::isInstance)
        .map(shuffle -> shuffle.outputPartitioning().numPartitions())
        .toList();
  }
}
