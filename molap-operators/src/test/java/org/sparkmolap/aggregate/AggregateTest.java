package org.sparkmolap.aggregate;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sparkmolap.testing.QueryAssert;
import org.sparkmolap.testing.SessionPair;

class AggregateTest {
  private static final String OURS = "MolapAggregate";
  private static final String SPARKS = "HashAggregate";

  private final SessionPair sessions =
      SessionPair.with(new AggregateExtensions())
          .view(
              "t",
              """
              SELECT id,
                IF(id % 11 = 0, NULL, id % 3 = 0) AS flag,
                CAST(IF(id % 13 = 0, NULL, id % 5 - 2) AS TINYINT) AS tiny,
                CAST(id % 4 - 2 AS SMALLINT) AS small,
                CAST(IF(id % 17 = 0, NULL, id % 700 - 350) AS INT) AS i,
                IF(id % 19 = 0, NULL, shiftleft(id % 9 - 4, 60)) AS l,
                DATE '1970-01-03' - CAST(id % 5 AS INT) AS day,
                CAST(element_at(array('0.0', '-0.0', 'NaN', '1.5', NULL), CAST(id % 5 + 1 AS INT))
                  AS DOUBLE) AS d,
                IF(id % 23 = 0, NULL, substr('é\\u0000\\u0000abcdefghijk', 1, CAST(id % 14 AS INT))) AS s,
                IF(id % 29 = 0, NULL, concat('a rather long name ', id % 400)) AS name,
                CAST(IF(id % 7 = 0, NULL, (id * 37 % 1000 - 500) / 100) AS DECIMAL(15, 2)) AS price,
                CAST(id % 3 * 1e25 AS DECIMAL(30, 2)) AS huge
              FROM range(0, 2000, 1, 2)
              """);

  private QueryAssert assertOurs(String sql) {
    return sessions.assertThatQuery(sql).matchesStockSpark().hasNode(OURS).hasNoNode(SPARKS);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "-id",
        "i * 1134903170L", // A Fibonacci number, whose multiples collide under the first hash.
        "l",
        "flag, tiny, small, day",
        "i, l, price, id % 2",
        "d, CAST(d AS FLOAT)",
        "s",
        "s, name, i",
        "s, name, upper(s), lower(name)",
        "huge, array(tiny, small), struct(d, s), CAST(s AS BINARY), flag",
        "nullif(1, 1), 'constant', NULL"
      })
  void groupsByKeysOfEveryKind(String keys) {
    assertOurs("SELECT %1$s, count(*), sum(price) FROM t GROUP BY %1$s".formatted(keys));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "GROUP BY tiny", "WHERE id < 0", "WHERE i IS NULL GROUP BY flag"})
  void computesFunctionsWhoseBuffersFitLongs(String rest) {
    assertOurs(
        """
        SELECT count(*), count(i), count(i, l), sum(i), avg(i), try_sum(l), sum(small / 4),
          min(price), max(price), min(d), max(day), min(CAST(d AS FLOAT)), bool_or(flag),
          bit_xor(tiny), max_by(id, id), sum(price), avg(price), sum(huge), try_avg(huge),
          sum(CAST(price AS DECIMAL(5, 2))), avg(CAST(price AS DECIMAL(5, 2))),
          sum(make_dt_interval(0, 0, i)), sum(price * 2) + count(*)
        FROM t
        """
            + rest);
  }

  @Test
  void keepsTheOrderOfRowsForFunctionsThatDependOnIt() {
    sessions.view("one", "SELECT /*+ COALESCE(1) */ * FROM t");
    assertOurs("SELECT tiny, first(i), last(price, true), sum(id / 7) FROM one GROUP BY tiny");
  }

  @Test
  void evaluatesArgumentsOnlyForRowsThatPassTheFilterOrReachTheBranch() {
    assertOurs(
        """
        SELECT flag, max(100 DIV tiny) FILTER (WHERE tiny <> 0), count(*) FILTER (WHERE i > 0),
          sum(price) FILTER (WHERE i > 0), sum(price),
          sum(CASE WHEN small <> 0 THEN price / small ELSE 0 END),
          avg(IF(small = 0, price, price / small))
        FROM t GROUP BY flag
        """);
  }

  @Test
  void computesResultsOnlyForGroupsThatPassHaving() {
    assertOurs("SELECT i, 1 / count(price) FROM t GROUP BY i HAVING count(price) > 0");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT DISTINCT s, tiny FROM t",
        "SELECT count(DISTINCT name), sum(price) FROM t",
        "SELECT flag, sum(DISTINCT price), avg(DISTINCT price), avg(huge) FROM t GROUP BY flag",
        "SELECT s, count(DISTINCT i), sum(DISTINCT price), sum(id) FROM t GROUP BY s",
        "SELECT s, tiny, grouping_id(), sum(price) FROM t GROUP BY CUBE (s, tiny)",
        "SELECT 1 FROM t HAVING count(*) > 0",
        "SELECT count(*) FROM (SELECT i FROM t GROUP BY i LIMIT 7)",
        "SELECT n, count(*) FROM (SELECT count(*) n FROM t GROUP BY name) GROUP BY n",
        "SELECT a.s, sum(b.price) FROM t a JOIN t b ON a.i = b.i GROUP BY a.s",
        "SELECT s, sum(price * (SELECT max(i) FROM t)) + (SELECT min(i) FROM t) FROM t GROUP BY s"
      })
  void runsEveryShapeOfPlanWithAndWithoutAdaptiveExecution(String sql) {
    assertOurs(sql);
    sessions.set("spark.sql.adaptive.enabled", false);
    assertOurs(sql);
  }

  @Test
  void splitsALongUpdateIntoMethods() {
    String sums =
        IntStream.range(0, 20)
            .mapToObj("sum(price * (price + %1$s)), max(length(name) * i + %1$s)"::formatted)
            .collect(joining(", "));
    sessions.set("spark.sql.codegen.hugeMethodLimit", 8000);
    QueryAssert query = assertOurs("SELECT tiny, " + sums + " FROM t GROUP BY tiny");
    assertThat(query.metric(MolapAggregateExec.class, MolapAggregateExec.OUTPUT_ROWS))
        .isEqualTo(3 * 6);
  }

  @Test
  void fusesTwoAggregatesThatNoExchangeSeparates() {
    String sql =
        "SELECT i, avg(price), count(*) FROM (SELECT * FROM t DISTRIBUTE BY i) GROUP BY i"
            + " HAVING sum(price) > 1";
    assertThat(assertOurs(sql).nodeCount(OURS)).isEqualTo(1);
    sessions.set(AggregateSettings.FUSE, false);
    assertThat(assertOurs(sql).nodeCount(OURS)).isEqualTo(2);
  }

  @Test
  void fusesThePairsOfADistinctPlan() {
    String sql =
        "SELECT i, count(DISTINCT s), sum(price) FROM (SELECT * FROM t DISTRIBUTE BY i) GROUP BY i";
    assertThat(assertOurs(sql).nodeCount(OURS)).isEqualTo(2);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void reusesOnlyTheExchangesThatSparkReuses(boolean adaptive) {
    sessions.set("spark.sql.adaptive.enabled", adaptive);
    String sql =
        "SELECT i, sum(price * price) FROM t GROUP BY i UNION ALL SELECT i, sum(%s) FROM t GROUP BY i";
    assertOurs(sql.formatted("price * price")).hasNode("ReusedExchange");
    assertOurs(sql.formatted("price + price")).hasNoNode("ReusedExchange");
  }

  @Test
  void keepsThePartitioningThatAUnionReliesOn() {
    sessions.set("spark.sql.adaptive.enabled", false);
    String sums = "SELECT i AS k, sum(price) AS v FROM t GROUP BY i";
    assertOurs("SELECT k, sum(v) FROM (%1$s UNION ALL %1$s) GROUP BY k".formatted(sums));
    String products =
        "SELECT price * 2 + 1 AS k FROM (SELECT * FROM t DISTRIBUTE BY price * 2 + 1)";
    assertOurs("SELECT k, count(*) FROM (%1$s UNION ALL %1$s) GROUP BY k".formatted(products));
  }

  @Test
  void runsSparksOperatorsIfSparkGivesUpGeneratingTheStage() {
    sessions.set("spark.sql.codegen.hugeMethodLimit", 1);
    QueryAssert query =
        assertOurs("SELECT i, sum(price * 2) FROM (SELECT * FROM t DISTRIBUTE BY i) GROUP BY i");
    assertThat(query.metric(MolapAggregateExec.class, MolapAggregateExec.OUTPUT_ROWS)).isZero();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "max(name)",
        "min(huge)",
        "size(collect_set(s))",
        "sum(aggregate(array(i), 0, (a, b) -> a + b))"
      })
  void leavesOtherFunctionsToSpark(String function) {
    QueryAssert query =
        sessions.assertThatQuery("SELECT %s FROM t GROUP BY tiny".formatted(function));
    assertThat(query.matchesStockSpark().nodeCount("Aggregate"))
        .isGreaterThan(query.nodeCount(OURS));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        AggregateSettings.AGGREGATE,
        AggregateSettings.LONG_DECIMALS,
        "spark.sql.codegen.wholeStage"
      })
  void canBeTurnedOff(String setting) {
    sessions.set(setting, false);
    sessions.assertThatQuery("SELECT sum(price) FROM t").matchesStockSpark().hasNoNode(OURS);
  }
}
