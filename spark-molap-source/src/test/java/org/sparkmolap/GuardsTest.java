package org.sparkmolap;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sparkmolap.testing.QueryAssert;
import org.sparkmolap.testing.TestSpark;

/** In each query, a division by zero lies behind a condition that Spark evaluates first. */
class GuardsTest {
  private static final String LEAST = "(SELECT min(qty) FROM t)";
  private static final TestWarehouse BOTH = new TestWarehouse();

  @BeforeAll
  static void derive() {
    String rows =
        "SELECT id, id % 5 AS qty, nullif(id % 5, 0) AS maybe, id % 3 AS k FROM range(100)";
    // Over range(), Spark would fold the columns' expressions into the conditions.
    String parquet = TestSpark.newFolder().resolve("t").toString();
    BOTH.stock().sql(rows).write().parquet(parquet);
    for (String table : List.of("t", "cubed", "behind")) {
      BOTH.create(table, spark -> spark.read().parquet(parquet));
    }
    BOTH.sql("ALTER TABLE t ADD CONSTRAINT pk PRIMARY KEY (id)");
    BOTH.sql("CALL system.phi_partition('db', placements => 't', buckets => 3)");
    BOTH.sql("CALL system.create_cube('db.cubed', 'c', array('qty', 'k'), array('sum(id)'))");
    BOTH.sql(
        "CALL system.create_cube('db.behind', 'c', array('k'), array('sum(10 div (k + qty + 1))'))");
    BOTH.append("behind", "SELECT 100, 0, NULL, -1");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "qty > " + LEAST + " AND 10 / qty > 3",
        "maybe > " + LEAST + " + k AND 10 / qty > 3 AND id < 90",
        "qty > " + LEAST + " AND 10 / qty < 10 AND 10 / (qty - 1) > (SELECT max(k) FROM t)",
        "qty <> 1 AND 10 / (qty - 1) <> " + LEAST + " - 10 AND 10 / qty > 3",
        "(qty > 2 OR NOT EXISTS (SELECT 1 FROM t)) AND 10 / qty > 3",
        "qty > " + LEAST + " AND id IN (SELECT id * 2 FROM t) AND 10 / qty > 3",
        "EXISTS (SELECT 1 FROM t s WHERE s.id = t.k + 1 AND s.qty > "
            + LEAST
            + " AND 10 / s.qty > 3)"
      })
  void aGuardWithASubqueryComesFirst(String condition) {
    BOTH.assertThatQuery("SELECT id FROM t WHERE " + condition)
        .matchesStockSpark()
        .hasNode("BatchScan");
  }

  @Test
  void whatCannotFailStillReachesTheScan() {
    QueryAssert query =
        BOTH.assertThatQuery(
                "SELECT id FROM t WHERE qty > " + LEAST + " AND 10 / qty > 3 AND id > 1000")
            .matchesStockSpark();

    assertThat(query.metric("containersSkipped")).isPositive();
  }

  @ParameterizedTest
  @ValueSource(strings = {"qty > " + LEAST, "qty <> 0", "qty + 1 > 1"})
  void layoutsAndCubesKeepTheOrder(String guard) {
    for (String filters : List.of("false", "true")) {
      BOTH.set("spark.molap.scan.filter.enabled", filters);
      BOTH.assertThatQuery(
              "SELECT id, sum(k) FROM t WHERE %s AND 10 / qty > 3 GROUP BY id".formatted(guard))
          .matchesStockSpark()
          .hasNode("MolapBucketScan");
      BOTH.assertThatQuery(
              "SELECT k, sum(id), max(10 / qty) FROM cubed WHERE %s AND 10 / qty > 3 GROUP BY k"
                  .formatted(guard))
          .matchesStockSpark()
          .hasNode("MolapCube");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT qty, max(10 / qty) FROM cubed GROUP BY ROLLUP (qty) HAVING qty > 0",
        "SELECT qty, sum(id) FILTER (WHERE 10 / qty > 3) FROM cubed GROUP BY ROLLUP (qty) HAVING qty > 0",
        "SELECT k, sum(10 div (k + qty + 1)) FROM behind GROUP BY ROLLUP (k) HAVING k >= 0"
      })
  void aCubeDoesNotComputeArgumentsBeforeAConditionOnGroupingSets(String sql) {
    BOTH.assertThatQuery(sql).matchesStockSpark().hasNoNode("MolapCube");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "sum(decimal(maybe) * decimal(10 div qty)), sum(decimal(maybe) * decimal(10 div qty) + 1)",
        "sum(CASE WHEN qty <> 0 THEN 1.5 * decimal(10 div qty) END), avg(CASE WHEN qty = 0 THEN 0.5 ELSE decimal(10 div qty) + 1 END)",
        "sum(10 div qty) FILTER (WHERE qty <> 0), count(*)"
      })
  void anAggregateEvaluatesOnlyTheBranchesThatSparkDoes(String calls) {
    BOTH.assertThatQuery("SELECT k, %s FROM t GROUP BY k".formatted(calls))
        .matchesStockSpark()
        .hasNode("MolapAggregate");
  }
}
