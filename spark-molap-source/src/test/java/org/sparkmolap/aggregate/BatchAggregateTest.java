package org.sparkmolap.aggregate;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sparkmolap.TestWarehouse;
import org.sparkmolap.testing.SessionPair;

class BatchAggregateTest {
  private static final int ROWS = 6000;
  private static final String MEASURES =
      """
      count(*), count(s), count(price * rate), sum(i), sum(id), sum(small), sum(price), avg(price),
      sum(price * (1 - rate) * (1 + rate)), sum(price * i - 0.125)""";

  private static TestWarehouse warehouse;
  private static SessionPair sessions;

  @BeforeAll
  static void load() {
    warehouse =
        new TestWarehouse()
            .create(
                "t",
                """
                SELECT id, IF(id % 11 = 0, NULL, id % 3 = 0) AS flag,
                  tinyint(IF(id % 13 = 0, NULL, id % 5 - 2)) AS tiny,
                  int(IF(id % 17 = 0 OR id < 900, NULL, pmod(hash(id), 3000) - 1500)) AS i,
                  shiftleft(id % 4 - 2, 62) AS l, DATE '1970-01-03' - int(id DIV 900) AS day,
                  IF(id % 23 = 0, NULL, substr('é\\u0000abcdefghijk', 1, int(id % 14))) AS s,
                  'a rather long name ' || id % 2500 AS name,
                  CAST(IF(id % 7 = 0, NULL, hash(id) / 100) AS DECIMAL(15, 2)) AS price,
                  CAST(IF(id % 19 = 0, NULL, id % 10 / 100) AS DECIMAL(15, 2)) AS rate,
                  CAST(id % 1000 / 100 AS DECIMAL(5, 2)) AS small,
                  CAST(IF(id = 3000, 999999999999999999, id) AS DECIMAL(18, 0)) AS peak,
                  IF(id = 3000, 9223372036854775807, id) AS large
                FROM range(6000)""",
                "dimensions",
                "day",
                "container-size",
                "16k");
    sessions = new SessionPair(warehouse.spark(), warehouse.stock());
  }

  @AfterEach
  void resetSettings() {
    warehouse.set("spark.sql.ansi.enabled", "true").set(AggregateSettings.BATCHES, "true");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "flag, tiny", "s, day", "i", "l", "price, flag, id", "name, s, tiny, i"})
  void takesEveryBatchForKeysOfFewValuesAndOfMany(String keys) {
    String sql =
        keys.isEmpty()
            ? "SELECT %s FROM t".formatted(MEASURES)
            : "SELECT %1$s, %2$s FROM t GROUP BY %1$s".formatted(keys, MEASURES);

    assertThat(batchedRows(sql)).isEqualTo(ROWS);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT DISTINCT i, s FROM t",
        "SELECT day, sum(x) FROM (SELECT day, price * rate AS x FROM t) GROUP BY day",
        "SELECT tiny, count(DISTINCT i), sum(price) FROM t WHERE i > -1000 GROUP BY tiny"
      })
  void seesThroughProjectionsAndFiltersThatTheScanApplies(String sql) {
    assertThat(batchedRows(sql)).isPositive();
  }

  @ParameterizedTest
  @ValueSource(strings = {"sum(peak)", "sum(peak * peak)", "sum(peak + 1), count(*)"})
  void leavesABatchWithHugeValuesToTheRowLoop(String functions) {
    assertThat(batchedRows("SELECT tiny, %s FROM t GROUP BY tiny".formatted(functions)))
        .isStrictlyBetween(0L, (long) ROWS);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void overflowsAsSparkDoes(boolean ansi) {
    warehouse.set("spark.sql.ansi.enabled", Boolean.toString(ansi));
    for (String function :
        List.of(
            "sum(large)",
            "try_sum(large)",
            "sum(CAST(peak AS DECIMAL(12, 2)))",
            "count(CAST(peak AS DECIMAL(9, 2)))",
            "sum(peak * peak * peak)")) {
      sessions.assertSameOutcome("SELECT " + function + " FROM t");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT sum(price) FILTER (WHERE flag), count(*) FROM t",
        "SELECT sum(price), max(i) FROM t",
        "SELECT id % 3, sum(price) FROM t GROUP BY 1",
        "SELECT sum(CAST(price AS DECIMAL(15, 1))) FROM t",
        "SELECT sum(price) FROM t WHERE id % 2 = 0"
      })
  void leavesWhatItDoesNotCoverToTheRowLoop(String sql) {
    assertThat(batchedRows(sql)).isZero();
  }

  @Test
  void canBeTurnedOff() {
    warehouse.set(AggregateSettings.BATCHES, "false");
    assertThat(batchedRows("SELECT sum(price) FROM t")).isZero();
  }

  private static long batchedRows(String sql) {
    return warehouse
        .assertThatQuery(sql)
        .matchesStockSpark()
        .hasNode("MolapAggregate")
        .metric(MolapAggregateExec.BATCHED_ROWS);
  }
}
