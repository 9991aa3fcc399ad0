package org.sparkmolap.phi;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.apache.spark.rdd.DeterministicLevel;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sparkmolap.TestWarehouse;
import org.sparkmolap.testing.QueryAssert;
import org.sparkmolap.testing.TestSpark;

/** Choices where a wrong guess would cost memory, a whole table's reading, or rows. */
class EstimatesTest {
  private static final String LOCAL = "orders o JOIN customer c ON o.customer = c.id";
  private static TestWarehouse shop;

  @BeforeAll
  static void layOut() {
    shop =
        Shop.laidOut()
            .create(
                "docs",
                "SELECT id, repeat(sha2(string(id), 512), 24) AS body, sequence(id, id + 500) AS numbers, 'title' AS title FROM range(400)")
            .create("lumpy", "SELECT if(id < 150, 0, id) AS k, id FROM range(1000)")
            .create("keyed", "SELECT id AS k, id FROM range(1000)");
    shop.sql("ALTER TABLE keyed ADD CONSTRAINT pk PRIMARY KEY (k)");
  }

  @BeforeEach
  void resetSettings() {
    shop.set("spark.sql.autoBroadcastJoinThreshold", "100k")
        .set("spark.sql.adaptive.autoBroadcastJoinThreshold", "-1");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT id, body FROM docs",
        "SELECT id, numbers FROM docs",
        "SELECT id, upper(body) FROM docs",
        "SELECT id, named_struct('a', body) FROM docs",
        "SELECT id, max(body) FROM docs GROUP BY id",
        "SELECT id % 2 AS id, sort_array(collect_list(body)) FROM docs GROUP BY 1",
        "SELECT id, title FROM docs UNION ALL SELECT id, body FROM docs",
        "SELECT id, lag(body) OVER (ORDER BY id) FROM docs",
        "SELECT id, explode(array(body, title)) FROM docs"
      })
  void wideValuesAreNotBroadcast(String side) {
    shop.assertThatQuery(
            "SELECT o.id, hash(d.*) FROM %s LEFT JOIN (%s) d ON o.total = d.id"
                .formatted(LOCAL, side))
        .matchesStockSpark()
        .hasNode("MolapBucketScan")
        .hasNoNode("Broadcast");
  }

  @ParameterizedTest
  @ValueSource(strings = {"body", "numbers"})
  void sparksOwnPlannerIsToldTheStoredSizes(String column) {
    shop.assertThatQuery(
            "SELECT r.id, hash(%s) FROM range(20000) r JOIN docs USING (id)".formatted(column))
        .matchesStockSpark()
        .hasNoNode("MolapBucketScan")
        .hasNoNode("Broadcast");
  }

  @Test
  void narrowColumnsOfAWideTableAreBroadcast() {
    shop.assertThatQuery("SELECT o.id, title FROM " + LOCAL + " LEFT JOIN docs d ON o.total = d.id")
        .matchesStockSpark()
        .hasNode("Broadcast")
        .hasNoShuffle();
  }

  @Test
  void aSharedTableThatHasGrownWideIsNotReadByEveryBucket() {
    TestWarehouse grown = Shop.create();

    grown.sql("CALL molap.system.phi_partition('db', buckets => 16, placements => 'customer')");
    String sql = "SELECT c.id, hash(name) FROM customer c JOIN country n ON c.country = n.id";
    assertThat(grown.assertThatQuery(sql).matchesStockSpark().plan().toString())
        .contains("role=shared");

    grown.sql("INSERT INTO country SELECT id, repeat('x', 10000) FROM range(10, 4000)");

    assertThat(grown.assertThatQuery(sql).matchesStockSpark().plan().toString())
        .doesNotContain("role=shared");
  }

  @Test
  void onlyAKeyBoundsTheSizeOfAJoin() {
    String sql =
        "SELECT count(*), sum(d.id) FROM "
            + LOCAL
            + " LEFT JOIN (SELECT a.id + b.id AS id FROM %1$s a JOIN %1$s b USING (k)) d ON o.total = d.id";

    assertThat(
            shop.assertThatQuery(sql.formatted("keyed"))
                .matchesStockSpark()
                .nodeCount("BroadcastExchange"))
        .isEqualTo(2);
    assertThat(
            shop.assertThatQuery(sql.formatted("lumpy"))
                .matchesStockSpark()
                .nodeCount("BroadcastExchange"))
        .isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "days d JOIN customer c ON d.day = c.id WHERE c.country = 1",
        "days d JOIN (SELECT id, max(country) AS country FROM customer WHERE id < 7 GROUP BY id) c ON d.day = c.id WHERE c.country = 1",
        "days d JOIN customer c ON d.day = c.id JOIN orders o ON o.customer = c.id JOIN item i ON i.orders = o.id WHERE c.country = 1"
      })
  void aPartitionedTableIsStillPruned(String from) {
    String folder = TestSpark.newFolder().resolve("days").toString();
    shop.stock()
        .sql("SELECT id, int(id % 8) AS day FROM range(0, 80, 1, 1)")
        .write()
        .partitionBy("day")
        .parquet(folder);
    for (String adaptive : List.of("false", "true")) {
      shop.set("spark.sql.adaptive.enabled", adaptive)
          .set("spark.sql.autoBroadcastJoinThreshold", "3k");
      QueryAssert query =
          shop.assertThatQuery(
              spark -> {
                spark.read().parquet(folder).createOrReplaceTempView("days");
                return spark.sql("SELECT d.id FROM " + from);
              });

      assertThat(query.matchesStockSpark().metric("numFiles")).isEqualTo(2);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT o.id, floor(rand(1)) FROM " + LOCAL,
        "SELECT count(*) > 0 FROM (SELECT o.id FROM " + LOCAL + ") TABLESAMPLE (50 PERCENT)",
        "SELECT count(DISTINCT n) FROM (SELECT monotonically_increasing_id() AS n FROM (SELECT explode(array(1, total)) FROM "
            + LOCAL
            + "))"
      })
  void joinsWhoseOrderDecidesRandomValuesAreSparksOwn(String sql) {
    shop.set("spark.sql.autoBroadcastJoinThreshold", "-1")
        .assertThatQuery(sql)
        .matchesStockSpark()
        .hasNode("SortMergeJoin")
        .hasNoNode("Destage");
  }

  @Test
  void randomValuesDoNotDependOnTheMemoryOfAnAttempt() {
    shop.set("spark.sql.autoBroadcastJoinThreshold", "-1");
    String sql =
        "SELECT a.id, rand(1) FROM part a JOIN part b USING (id) JOIN item i ON i.part = a.id";
    List<String> roomy = shop.lines(sql);
    try {
      assertThat(shop.set("spark.molap.join.maxMemory", "1").lines(sql)).isEqualTo(roomy);
    } finally {
      shop.set("spark.molap.join.maxMemory", "0");
    }
  }

  @Test
  void anAggregateBelowARandomValueIsStillLocal() {
    shop.assertThatQuery(
            "SELECT n FROM (SELECT c.id, count(*) AS n FROM "
                + LOCAL
                + " GROUP BY c.id) WHERE rand(1) < n")
        .matchesStockSpark()
        .hasNoShuffle();
  }

  @Test
  void sparkIsToldThatALocalJoinKeepsNoOrder() {
    RDD<Row> rows =
        shop.set("spark.sql.autoBroadcastJoinThreshold", "-1")
            .spark()
            .sql("SELECT * FROM " + LOCAL)
            .rdd();

    assertThat(rows.getOutputDeterministicLevel()).isEqualTo(DeterministicLevel.UNORDERED());
  }
}
