package org.sparkmolap.phi;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sparkmolap.TestWarehouse;
import org.sparkmolap.testing.QueryAssert;

class LocalJoinsTest {
  private static final String ORDERS_OF_CUSTOMERS =
      "SELECT * FROM orders o JOIN customer c ON o.customer = c.id";
  private static TestWarehouse shop;

  @BeforeAll
  static void layOut() {
    shop = Shop.laidOut();
  }

  @AfterEach
  void resetSettings() {
    shop.set("spark.sql.autoBroadcastJoinThreshold", "-1")
        .set("spark.molap.phi.enabled", "true")
        .set("spark.molap.join.enabled", "true");
  }

  @ParameterizedTest
  @ValueSource(strings = {"INNER", "LEFT", "RIGHT", "FULL", "SEMI", "ANTI"})
  void everyJoinTypeIsLocalAlongAKeyThatRowsFollow(String type) {
    assertThatQuery(
            "SELECT * FROM orders o %s JOIN item i ON i.orders = o.id AND quantity < total"
                .formatted(type))
        .matchesStockSpark()
        .hasNode("Destage")
        .hasNoShuffle();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT * FROM part p, country n, item i, customer c, orders o"
            + " WHERE i.part = p.id AND c.country = n.id AND i.orders = o.id AND o.customer = c.id",
        "SELECT * FROM item i LEFT JOIN part p ON i.part = p.id AND size > 1",
        "SELECT * FROM item a JOIN item b ON a.orders <=> b.orders",
        "SELECT * FROM customer c WHERE country = 1 OR EXISTS (SELECT 1 FROM orders WHERE customer = c.id AND total = 2)",
        "SELECT * FROM orders WHERE id IN (SELECT orders FROM item GROUP BY orders HAVING sum(quantity) > 9)",
        "SELECT * FROM item i WHERE quantity > (SELECT avg(quantity) FROM item WHERE orders = i.orders)",
        "WITH big AS (SELECT id, customer FROM orders WHERE total > 3) SELECT * FROM big a JOIN big b USING (customer)",
        "SELECT customer, count(DISTINCT total) FROM orders GROUP BY customer",
        "SELECT DISTINCT orders, quantity FROM item",
        "SELECT customer, session_window.end, count(*) FROM (SELECT *, timestamp_seconds(id) AS at FROM orders)"
            + " GROUP BY customer, session_window(at, '2 minutes')",
        "SELECT *, rank() OVER (PARTITION BY customer ORDER BY total) FROM orders",
        "SELECT c.id, count(o.id) FROM customer c LEFT JOIN orders o ON o.customer = c.id GROUP BY c.id"
      })
  void needsNoShuffle(String sql) {
    assertThatQuery(sql).matchesStockSpark().hasNoShuffle();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        // A copy lacks some rows and repeats others, so it cannot be preserved or counted.
        "SELECT * FROM part p LEFT JOIN item i ON i.part = p.id",
        "SELECT * FROM part WHERE id IN (SELECT part FROM item)",
        "SELECT * FROM country n ANTI JOIN customer c ON c.country = n.id + 1",
        "SELECT p.id, count(*) FROM item i JOIN part p ON i.part = p.id GROUP BY p.id",
        // An outer join makes NULL keys in every bucket.
        "SELECT o.customer, count(*) FROM customer c FULL JOIN orders o ON o.customer = c.id AND total = 1 GROUP BY 1",
        "SELECT * FROM (SELECT o.customer AS k FROM customer c LEFT JOIN orders o ON o.customer = c.id AND total = 1)"
            + " JOIN orders ON k <=> customer",
        // Equal values, but of keys that are looked up in different ways.
        "SELECT * FROM item i JOIN customer c ON i.orders = c.id",
        "SELECT * FROM orders o JOIN customer c ON o.customer + 1 = c.id",
        "SELECT * FROM orders o JOIN customer c ON o.customer = c.id OR o.total = c.id"
      })
  void isLeftToSparkWhereBucketsWouldBeWrong(String sql) {
    QueryAssert query = assertThatQuery(sql).matchesStockSpark();

    assertThat(query.nodeCount("Exchange") + query.nodeCount("Cartesian")).isPositive();
  }

  @Test
  void theLargestPartStaysLocal() {
    QueryAssert query =
        assertThatQuery(
                "SELECT * FROM item i JOIN range(7) r ON quantity = r.id JOIN orders o ON i.orders = o.id")
            .matchesStockSpark();

    assertThat(query.nodeCount("MolapBucketScan")).isEqualTo(2);
    assertThat(query.nodeCount("Exchange")).isEqualTo(2);
  }

  @Test
  void aBroadcastLeavesTheOtherSideInItsBucketsEvenWhenItIsEmpty() {
    shop.set("spark.sql.autoBroadcastJoinThreshold", "100");
    assertThatQuery(
            "SELECT * FROM orders o LEFT JOIN (SELECT /*+ BROADCAST(r) */ * FROM item JOIN range(7) r"
                + " ON quantity = r.id AND r.id * r.id < 0) i ON i.orders = o.id")
        .matchesStockSpark()
        .hasNode("BroadcastHashJoin")
        .hasNoShuffle();
  }

  @Test
  void aSubqueryThatSparkRepeatsForEqualColumnsRunsOnce() {
    QueryAssert query =
        assertThatQuery(
                "SELECT * FROM orders o, item i WHERE i.orders = o.id"
                    + " AND o.id IN (SELECT orders FROM item GROUP BY orders HAVING sum(quantity) > 9)")
            .matchesStockSpark()
            .hasNoShuffle();

    assertThat(query.nodeCount("MolapBucketScan")).isEqualTo(3);
  }

  @Test
  void sparksOwnJoinIsLocalWhenTheDestagingJoinIsOff() {
    shop.set("spark.molap.join.enabled", "false");
    assertThatQuery(ORDERS_OF_CUSTOMERS).matchesStockSpark().hasNoNode("Destage").hasNoShuffle();
  }

  @Test
  void aLocalPlanSurvivesBeingWrittenCachedOrUsedTwice() {
    String totals =
        "SELECT c.id, count(*) AS n FROM customer c LEFT JOIN orders o ON o.customer = c.id GROUP BY c.id";
    shop.create("totals", "SELECT 0 AS id, 0L AS n").append("totals", totals);
    assertThatQuery("SELECT * FROM totals").matchesStockSpark();

    shop.assertThatQuery(
            spark -> {
              Dataset<Row> cached = spark.sql(totals).cache();
              return cached.as("a").join(cached.as("b"), "n").groupBy("a.id").count();
            })
        .matchesStockSpark()
        .hasNode("InMemory");
    shop.sql("CLEAR CACHE");

    assertThatQuery(
            "WITH t AS (SELECT id, rand() AS r FROM"
                + " (SELECT o.id FROM orders o JOIN customer c ON o.customer = c.id DISTRIBUTE BY id))"
                + " SELECT a.id FROM t a JOIN t b ON a.id = b.id AND a.r = b.r")
        .matchesStockSpark()
        .hasNode("MolapBucketScan");
  }

  @Test
  void dataFramesAreLocalToo() {
    shop.assertThatQuery(
            spark ->
                spark
                    .table("orders")
                    .withColumnRenamed("id", "orders")
                    .join(spark.table("item"), "orders"))
        .matchesStockSpark()
        .hasNoShuffle();
  }

  @Test
  void aConditionThatCanFailSeesNoRowsThatSparkWouldHide() {
    assertThatQuery(
            "SELECT count(*) FROM item i JOIN (SELECT id + 1 AS r FROM range(6)) ON quantity = r"
                + " JOIN orders o ON i.orders = o.id AND total / quantity > 1")
        .matchesStockSpark();
  }

  @Test
  void aHintIsObeyed() {
    assertThatQuery(ORDERS_OF_CUSTOMERS.replace("*", "/*+ MERGE(o) */ *"))
        .matchesStockSpark()
        .hasNode("SortMergeJoin");
  }

  @Test
  void theSettingTurnsItOff() {
    shop.set("spark.molap.phi.enabled", "false");
    assertThatQuery(ORDERS_OF_CUSTOMERS).matchesStockSpark().hasNoNode("MolapBucketScan");
  }

  @Test
  void explainNamesThePlacementAndEachRole() {
    assertThat(shop.sql("EXPLAIN " + ORDERS_OF_CUSTOMERS).get(0).getString(0))
        .contains(
            "db.orders placement=customer role=follows",
            "db.customer placement=customer role=root");
  }

  @Test
  void explainPhiSaysWhyAJoinIsNotLocal() {
    assertThat(explain(ORDERS_OF_CUSTOMERS)).containsExactly("local: null");
    assertThat(explain("SELECT * FROM orders o JOIN customer c ON o.total = c.id"))
        .containsExactly("spark: no placement puts rows that agree on these columns in one bucket");
    assertThat(explain("SELECT * FROM orders JOIN range(9) USING (id)"))
        .containsExactly("spark: one side is not a molap table");
  }

  @Test
  void theScansMetricsCoverTheRolesContainers() {
    QueryAssert query =
        assertThatQuery(ORDERS_OF_CUSTOMERS + " WHERE total > 99").matchesStockSpark();

    assertThat(query.metric("containersSkipped")).isGreaterThanOrEqualTo(4);
  }

  private static List<String> explain(String sql) {
    return shop.sql("CALL molap.system.explain_phi('" + sql + "')").stream()
        .map(row -> row.getAs("method") + ": " + row.getAs("reason"))
        .toList();
  }

  private static QueryAssert assertThatQuery(String sql) {
    return shop.assertThatQuery(sql);
  }
}
