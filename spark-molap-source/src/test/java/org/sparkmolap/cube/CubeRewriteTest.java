package org.sparkmolap.cube;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sparkmolap.testing.Plans;
import org.sparkmolap.testing.QueryAssert;

/** Which queries a cube answers, when it is fresh and when rows have been appended since. */
class CubeRewriteTest {
  private static final String ROWS =
      """
      SELECT nullif(CAST(id %% 4 AS INT), 3) a, nullif(concat('s', id %% 3), 's0') b, id %% 7 other,
             if(id %% 11 = 0, NULL, date_add(DATE'1994-06-01', CAST(id * 9 AS INT))) day,
             nullif(id * 7 %% 50, 0) x, CAST(id / 7 AS DECIMAL(15, 2)) price,
             CAST(id %% 10 / 100 AS DECIMAL(15, 2)) discount, CAST(id / 3 AS DECIMAL(7, 3)) small
      FROM range(%d, %d)""";

  private static CubeWarehouse fresh;
  private static CubeWarehouse behind;

  @BeforeAll
  static void createCubes() {
    fresh = withCube();
    behind = withCube();
    behind.both.append("t", ROWS.formatted(200, 260));
  }

  private static CubeWarehouse withCube() {
    CubeWarehouse warehouse = new CubeWarehouse(ROWS.formatted(0, 200));
    warehouse.create(
        "a; b; year(day)",
        "sum(x); min(x); max(day); avg(price); sum(price * (1 - discount)); sum(small); approx_count_distinct(x)");
    return warehouse;
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT count(*), count(x), sum(x), avg(x), min(x), max(day), approx_count_distinct(x) FROM t",
        "SELECT a, b, sum(price), avg(price), sum((1 - discount) * price), sum(small), avg(small) FROM t GROUP BY a, b",
        "SELECT a, b, grouping(a), grouping_id(), sum(x), approx_count_distinct(x) FROM t GROUP BY CUBE(a, b)",
        "SELECT year(day) y, b, count(*) FROM t WHERE a < 2 GROUP BY ROLLUP(year(day), b) HAVING grouping(b) = 1 OR count(*) > 3",
        "SELECT a, b, sum(x), max(a) FROM t GROUP BY GROUPING SETS ((a, b), (a), (a)) HAVING a = 1",
        "SELECT upper(b), a % 2, sum(x) / count(*) FROM t WHERE year(day) BETWEEN 1995 AND 1999 GROUP BY 1, 2 ORDER BY 1, 2",
        "SELECT count(*), sum(x), avg(price), min(x), approx_count_distinct(x) FROM t WHERE a = 99",
        "SELECT b, count(*) FROM t WHERE a IS NULL AND year(day) IS NOT NULL GROUP BY b",
        "SELECT count(DISTINCT a), count(a), min(b), sum(x) FILTER (WHERE b = 's1') FROM t",
        "SELECT DISTINCT year(day) FROM t",
        "SELECT A, YEAR(DAY), SUM(X) FROM T WHERE B = 's1' GROUP BY 1, 2",
        "SELECT A, SUM(PRICE * (1 - DISCOUNT)) FROM T GROUP BY ROLLUP(A)",
        "SELECT k, sum(v) FROM (SELECT a + 1 k, x v FROM t WHERE b IN ('s1', 's2')) GROUP BY k"
      })
  void answersWithNoShuffle(String query) {
    fresh.usesCube(query).hasNoShuffle();
    behind.usesCube(query).hasNoShuffle();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT * FROM (SELECT a, sum(x) s FROM t GROUP BY a) l JOIN (SELECT a, count(*) FROM t GROUP BY a) r USING (a)",
        "SELECT b, sum(x), (SELECT count(*) FROM t) FROM t WHERE a = (SELECT max(a) FROM t) GROUP BY b",
        "SELECT count(DISTINCT a), count(DISTINCT b), approx_count_distinct(x) FROM t",
        "SELECT a, rank() OVER (ORDER BY sum(x), a) FROM t GROUP BY a",
        "WITH g AS (SELECT a, avg(x) v FROM t GROUP BY a) SELECT * FROM g WHERE v = (SELECT max(v) FROM g)"
      })
  void answersPartsOfLargerQueries(String query) {
    behind.usesCube(query);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT other, sum(x) FROM t GROUP BY other",
        "SELECT month(day), sum(x) FROM t GROUP BY 1",
        "SELECT a, sum(x) FROM t WHERE x > 10 GROUP BY a",
        "SELECT a, count(*) FROM t WHERE x IS NOT NULL GROUP BY a",
        "SELECT a, max(x) FROM t GROUP BY a",
        "SELECT a, sum(a) FROM t GROUP BY ROLLUP(a)",
        "SELECT count(DISTINCT x), sum(DISTINCT x) FROM t",
        "SELECT approx_count_distinct(x, 0.1) FROM t",
        "SELECT sum(x) FILTER (WHERE other = 1) FROM t",
        "SELECT sum(x) FROM t WHERE rand() + a < 100",
        "SELECT count(*) FROM (SELECT a FROM t LIMIT 5)",
        "SELECT count(*) FROM t l JOIN t r USING (a)",
        "SELECT sum(x) FROM t WHERE EXISTS (SELECT 1 FROM range(2) WHERE id = other)"
      })
  void leavesOtherQueriesAlone(String query) {
    behind.skipsCube(query);
  }

  @Test
  void aCorrelatedCountOfNothingIsZero() {
    behind
        .both
        .assertThatQuery("SELECT id, (SELECT count(*) FROM t WHERE a = id) FROM range(6)")
        .matchesStockSpark();
  }

  @Test
  void aConditionNeverMeetsTheNullThatStandsForAll() {
    CubeWarehouse warehouse = new CubeWarehouse("SELECT id % 3 + 1 a, id x FROM range(20)");
    warehouse.create("a", "sum(x)");
    warehouse.usesCube("SELECT sum(x) FROM t WHERE 6 / coalesce(nullif(a, 9), 0) > 2");
  }

  @Test
  void readsOnlyTheSmallestCuboidOfTheSmallestCube() {
    CubeWarehouse warehouse =
        new CubeWarehouse("SELECT id % 2 a, id % 5 b, id c FROM range(30000)");
    warehouse.createNamed("capped", "a; b; c", "sum(c)", "max_dimensions => 1");
    String two = "SELECT a, b, sum(c) FROM t GROUP BY a, b";
    QueryAssert fromBase = warehouse.usesCube(two);
    QueryAssert fromSmall = warehouse.usesCube("SELECT a, sum(c) FROM t GROUP BY a");
    assertThat(rowsScanned(fromBase)).isGreaterThanOrEqualTo(30_000);
    assertThat(rowsScanned(fromSmall)).isLessThan(30_000);

    warehouse.createNamed("narrow", "a; b", "sum(c)");
    warehouse.usesCube(two).hasNode("MolapCube narrow");
  }

  @Test
  void canBeSwitchedOff() {
    fresh.both.sql("SET spark.molap.cube.enabled = false");
    try {
      fresh.skipsCube("SELECT a, sum(x) FROM t GROUP BY a");
    } finally {
      fresh.both.sql("RESET spark.molap.cube.enabled");
    }
  }

  private static long rowsScanned(QueryAssert query) {
    return Plans.nodes(query.plan())
        .filter(node -> node.nodeName().contains(CubeWarehouse.NODE))
        .mapToLong(node -> node.metrics().apply("numOutputRows").value())
        .sum();
  }

  @Test
  void aDimensionAndAMeasureMayUseLike() {
    CubeWarehouse texts = new CubeWarehouse("SELECT id, 'x' || id AS s FROM range(300)");
    texts.create("s LIKE 'x_1%'", "max(CASE WHEN s LIKE '%1%2%' THEN id END)");
    texts.usesCube(
        "SELECT s LIKE 'x_1%', max(CASE WHEN s LIKE '%1%2%' THEN id END) FROM t GROUP BY 1");
    texts.skipsCube("SELECT s LIKE 'x_1%' ESCAPE 'y', count(*) FROM t GROUP BY 1");
  }
}
