package org.sparkmolap.phi;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sparkmolap.TestWarehouse;
import org.sparkmolap.testing.Plans;
import org.sparkmolap.testing.QueryAssert;

class KeyFiltersTest {
  private static final String SWITCH = "spark.molap.join.keyFilters.enabled";
  private static final String FEW = "(SELECT * FROM orders WHERE total = 1) o";
  private static final String BROADCASTS =
      "SELECT * FROM item i JOIN range(2) r ON quantity = r.id JOIN orders o ON i.orders = o.id";
  private static TestWarehouse shop;

  @BeforeAll
  static void layOut() {
    shop = Shop.laidOut();
  }

  @AfterEach
  void resetSettings() {
    shop.set("spark.sql.autoBroadcastJoinThreshold", "-1")
        .set(SWITCH, "true")
        .set("spark.molap.join.enabled", "true")
        .set("spark.sql.codegen.wholeStage", "true")
        .set("spark.sql.adaptive.enabled", "true");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "JOIN item i ON i.orders = o.id",
        "LEFT JOIN item i ON i.orders = o.id",
        "SEMI JOIN item i ON i.orders = o.id AND quantity > total",
        "ANTI JOIN item i ON i.orders = o.id AND quantity > total",
        "JOIN item i ON i.orders = o.id AND i.quantity = o.total",
        "JOIN (SELECT orders AS k, sum(quantity) AS n FROM item GROUP BY orders) ON k = o.id",
        // An INT key meets a BIGINT, and NULLs.
        "JOIN customer c ON c.id = o.customer AND c.country = 2"
      })
  void theProbeSideIsReadOnlyWhereItCanMatch(String join) {
    assertFewerRowsAreScanned("SELECT * FROM " + FEW + " " + join);
  }

  @Test
  void filtersWorkWithoutGeneratedCode() {
    shop.set("spark.sql.codegen.wholeStage", "false");
    assertFewerRowsAreScanned("SELECT * FROM " + FEW + " JOIN item i ON i.orders = o.id");
  }

  @Test
  void eachBucketKeepsItsOwnFilterWhenOneTaskReadsThemAll() {
    assertFewerRowsAreScanned(
        "SELECT /*+ COALESCE(1) */ * FROM " + FEW + " JOIN item i ON i.orders = o.id");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aSmallBroadcastFiltersToo(boolean adaptive) {
    shop.set("spark.sql.autoBroadcastJoinThreshold", "200")
        .set("spark.sql.adaptive.enabled", Boolean.toString(adaptive));
    assertFewerRowsAreScanned(BROADCASTS).hasNode("MolapEveryBucket").hasNoShuffle();
  }

  @ParameterizedTest
  @ValueSource(strings = {SWITCH, "spark.molap.join.enabled"})
  void withoutFiltersAllBucketsShareOneBroadcastTable(String setting) {
    shop.set("spark.sql.autoBroadcastJoinThreshold", "200").set(setting, "false");
    shop.assertThatQuery(BROADCASTS)
        .matchesStockSpark()
        .hasNode("BroadcastHashJoin")
        .hasNoNode("MolapEveryBucket");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "RIGHT JOIN item i ON i.orders = o.id",
        "FULL JOIN item i ON i.orders = o.id",
        "JOIN item i ON i.orders <=> o.id",
        // The key is a result of the rows, and not one of their columns.
        "JOIN (SELECT orders, max(quantity) AS m FROM item GROUP BY orders) ON orders = o.id AND m = total + 5",
        "JOIN (SELECT *, rank() OVER (PARTITION BY orders ORDER BY quantity) AS r FROM item)"
            + " ON orders = o.id AND quantity = total",
        // Rows that the inner join drops decide which rows the lower one gives.
        "JOIN (SELECT a.* FROM item a ANTI JOIN item b ON a.orders = b.orders AND b.quantity = a.quantity + 1)"
            + " ON orders = o.id AND quantity = total",
        "JOIN (SELECT a.orders, b.quantity FROM item a LEFT JOIN item b ON a.orders = b.orders AND b.quantity > 2)"
            + " ON orders = o.id AND coalesce(quantity, 1) = total"
      })
  void noRowIsDroppedThatCouldChangeTheAnswer(String join) {
    shop.assertThatQuery("SELECT * FROM " + FEW + " " + join).matchesStockSpark().hasNoShuffle();
  }

  private static QueryAssert assertFewerRowsAreScanned(String sql) {
    long unfiltered = rowsScanned(shop.set(SWITCH, "false").assertThatQuery(sql));
    QueryAssert query = shop.set(SWITCH, "true").assertThatQuery(sql).matchesStockSpark();

    assertThat(rowsScanned(query)).as(query.plan()::toString).isLessThan(unfiltered);
    return query;
  }

  private static long rowsScanned(QueryAssert query) {
    return Plans.nodes(query.plan())
        .filter(node -> node.nodeName().equals("MolapBucketScan"))
        .mapToLong(node -> node.longMetric("numOutputRows").value())
        .sum();
  }
}
