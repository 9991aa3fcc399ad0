package org.sparkmolap;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sparkmolap.base.plan.Seqs;
import scala.Option;

/**
 * Plans that Spark optimizes a second time, or that run under other settings than they were made
 * with.
 */
class ReplanningTest {
  private static final String CORRELATED =
      "SELECT o.id, (SELECT sum(qty) FROM i WHERE i.ord = o.id AND i.qty > u.lim) AS big FROM o JOIN u ON o.cust = u.id";
  private static final String LOOKUP =
      "SELECT id, 1L AS big FROM molap_path_lookup('idx', array(1, 2))";
  private static final String BUCKETS = "MolapBucketScan";
  private static final TestWarehouse BOTH = new TestWarehouse();

  @BeforeAll
  static void derive() {
    BOTH.create("u", "SELECT id, id % 5 AS lim FROM range(100)")
        .create(
            "o",
            "SELECT id, id % 100 AS cust, id % 9 AS total, 'A' COLLATE UTF8_LCASE AS lc FROM range(400)")
        .create("i", "SELECT id % 400 AS ord, id % 7 AS qty FROM range(1200)")
        .create(
            "sales",
            "SELECT id % 4 AS shop, decimal(id) / 8 AS price, string(id) AS text, timestamp_seconds(id * 4000) AS at FROM range(200)");
    List.of(
            "ALTER TABLE u ADD CONSTRAINT pk PRIMARY KEY (id)",
            "ALTER TABLE o ADD CONSTRAINT pk PRIMARY KEY (id)",
            "ALTER TABLE o ADD CONSTRAINT fk FOREIGN KEY (cust) REFERENCES u (id)",
            "ALTER TABLE i ADD CONSTRAINT fk FOREIGN KEY (ord) REFERENCES o (id)",
            "CALL system.phi_partition('db', placements => 'u', buckets => 3)",
            "CALL system.create_path_index('idx', array('o.cust', 'u.lim'), 2)",
            "CALL system.create_cube('db.sales', 'c', array('shop', 'to_date(at)'), array('avg(price)', 'approx_count_distinct(text)'))")
        .forEach(BOTH::sql);
    BOTH.append("sales", "SELECT 9, 1.5, 'new', timestamp_seconds(0)");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "WITH RECURSIVE r(id, big, n) AS (SELECT *, 0 FROM ("
            + CORRELATED
            + ") UNION ALL SELECT id, big, n + 1 FROM r WHERE n < 1) SELECT * FROM r",
        "WITH RECURSIVE r(id, big, n) AS (SELECT id, 0L, 0 FROM u UNION ALL SELECT c.id + 1, c.big, n + 1 FROM r JOIN ("
            + CORRELATED
            + ") c USING (id) WHERE n < 2) SELECT * FROM r",
        "WITH RECURSIVE r(big, n) AS (SELECT (SELECT sum(big) FROM ("
            + CORRELATED
            + ")), 0 UNION ALL SELECT big, n + 1 FROM r WHERE n < 1) SELECT * FROM r JOIN o ON n = o.id JOIN u ON cust = u.id",
        "WITH RECURSIVE r(shop, mean, n) AS (SELECT shop, avg(price), 0 FROM sales GROUP BY shop UNION ALL SELECT shop, mean, n + 1 FROM r WHERE n < 1) SELECT * FROM r"
      })
  void aRecursionKeepsItsRows(String sql) {
    BOTH.assertThatQuery(sql).matchesStockSpark().hasNode("UnionLoop");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "WITH RECURSIVE r(id, n) AS (SELECT id, 0 FROM (%s) UNION ALL SELECT id, n + 1 FROM r WHERE n < 1) SELECT count(*) FROM r",
        "WITH RECURSIVE r(id, n) AS (SELECT id, 0 FROM range(0, 100, 10) UNION ALL SELECT id, n + 1 FROM r JOIN (%s) USING (id) WHERE n < 1) SELECT count(*) FROM r",
        "WITH RECURSIVE c AS (%s), r(id, n) AS (SELECT id, 0 FROM c UNION ALL SELECT id, n + 1 FROM r JOIN c USING (id) WHERE n < 1) SELECT count(*) FROM r",
        "WITH RECURSIVE r(id, n) AS (SELECT (SELECT count(*) FROM (%s)), 0 UNION ALL SELECT id, n + 1 FROM r WHERE n < 1) SELECT sum(id) FROM r"
      })
  void aRecursionRunsWhereSparkWouldPruneAScanByAJoin(String template) {
    TestWarehouse both = new TestWarehouse();
    both.create("t", "SELECT id, id % 10 AS kind FROM range(100)", "dimensions", "id");
    String join = "SELECT a.id FROM t a JOIN t b ON a.id = b.id WHERE b.kind = 0";
    assertThat(both.assertThatQuery(join).plan().toString()).contains("dynamicpruning");
    assertThat(both.assertThatQuery(template.formatted(join)).matchesStockSpark().answer())
        .containsExactly("(20)");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        BUCKETS + "|" + CORRELATED,
        BUCKETS + "|SELECT (SELECT sum(big) FROM (" + CORRELATED + ")) AS big",
        BUCKETS
            + "|SELECT cust, count(*) AS big FROM o JOIN i ON ord = id WHERE qty < 4 AND total + qty > 2 GROUP BY cust",
        BUCKETS
            + "|SELECT /*+ BROADCAST(r) */ o.id, r.id AS big FROM o JOIN u ON cust = u.id LEFT JOIN range(5) r ON total = r.id",
        BUCKETS
            + "|SELECT id, rank() OVER (PARTITION BY cust ORDER BY id) AS big FROM o WHERE total = 1 OR id IN (SELECT ord FROM i WHERE qty = 2)",
        "MolapCube|SELECT shop, avg(price) AS big, approx_count_distinct(text) FROM sales GROUP BY ROLLUP (shop)"
      })
  void anOptimizedPlanCanBeBuiltOn(String node, String sql) {
    for (String filters : List.of("false", "true")) {
      BOTH.set("spark.molap.scan.filter.enabled", filters)
          .assertThatQuery(spark -> optimized(spark.sql(sql)).where("big IS NULL OR big <> 3"))
          .matchesStockSpark()
          .hasNode(node);
    }
  }

  @ParameterizedTest
  @CsvSource({"50000, MolapPathLookup", "0, MolapLevelProbe"})
  void anOptimizedLookupCanBeBuiltOn(String driverKeys, String node) {
    String joins = "SELECT o.id, 1L AS big FROM o JOIN u ON cust = u.id WHERE lim IN (1, 2)";
    BOTH.set("spark.molap.index.maxDriverKeys", driverKeys)
        .assertThatQuery(
            spark ->
                optimized(spark.sql(spark.equals(BOTH.stock()) ? joins : LOOKUP))
                    .where("id > 7")
                    .select("id"))
        .matchesStockSpark()
        .hasNode(node);
  }

  @ParameterizedTest
  @CsvSource({
    "spark.molap.scan.filter.enabled, true, false",
    "spark.molap.scan.filter.enabled, false, true",
    "spark.molap.phi.enabled, true, false",
    "spark.molap.join.enabled, true, false",
    "spark.molap.join.keyFilters.enabled, true, false",
    "spark.molap.decimal.enabled, true, false",
    "spark.sql.ansi.enabled, false, true",
    "spark.sql.session.timeZone, Asia/Tokyo, America/Lima",
    "spark.sql.optimizeNullAwareAntiJoin, true, false",
    "spark.sql.autoBroadcastJoinThreshold, 10m, -1",
    "spark.sql.shuffle.partitions, 3, 2",
    "spark.sql.codegen.wholeStage, true, false"
  })
  void aPlanKeepsItsRowsWhenASettingChanges(String key, String planned, String run) {
    String sql =
        """
        SELECT cust, sum(decimal(qty) * 1.5), max(to_date(timestamp_seconds(ord * 4000))) FROM o JOIN i ON ord = id
        WHERE qty < 3 AND total > 4 AND qty NOT IN (SELECT nullif(lim, 9) FROM u WHERE lim = 1) GROUP BY cust
        UNION ALL SELECT shop, sum(price), max(to_date(at)) FROM sales WHERE to_date(at) > DATE '1970-01-03' GROUP BY shop
        """;
    Option<String> before = BOTH.spark().conf().getOption(key);
    try {
      BOTH.assertThatQuery(
              spark -> {
                spark.conf().set(key, planned);
                Dataset<Row> query = spark.sql(sql);
                query.queryExecution().optimizedPlan();
                spark.conf().set(key, run);
                return query;
              })
          .matchesStockSpark()
          .hasNode(BUCKETS);
    } finally {
      for (SparkSession spark : List.of(BOTH.spark(), BOTH.stock())) {
        Seqs.optional(before)
            .ifPresentOrElse(value -> spark.conf().set(key, value), () -> spark.conf().unset(key));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "LEFT JOIN range(3000) r ON total = r.id AND lc <=> 'a'",
        "LEFT JOIN i r ON r.ord = o.id AND 'a' <=> lc"
      })
  void aNullSafeTestOfCollatedTextIsAKeyThatCannotBeHashed(String join) {
    BOTH.assertThatQuery("SELECT r.* FROM o JOIN u ON cust = u.id " + join)
        .matchesStockSpark()
        .hasNoNode("BroadcastNestedLoop");
  }

  private static Dataset<Row> optimized(Dataset<Row> query) {
    return org.apache.spark.sql.classic.Dataset.ofRows(
        (org.apache.spark.sql.classic.SparkSession) query.sparkSession(),
        query.queryExecution().optimizedPlan());
  }
}
