package org.sparkmolap;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sparkmolap.testing.Plans;
import org.sparkmolap.testing.QueryAssert;

/** Queries of a size at which work that doubles with each step would never end. */
class LargeQueriesTest {
  private static final int JOINS = 60;
  private static final TestWarehouse BOTH = new TestWarehouse();

  @BeforeAll
  static void layOut() {
    BOTH.set("spark.sql.autoBroadcastJoinThreshold", "-1")
        .create(
            "t",
            "SELECT id AS k, id AS twin, string(id) AS text, CAST(id AS DECIMAL(30, 2)) AS x, double(nullif(id, 3)) AS d FROM range(20)");
    BOTH.create(
        "wide",
        "SELECT id % 3 AS k, CAST(id AS DECIMAL(12, 2)) AS x, "
            + each(90, "double(nullif(id, #)) AS c#", ",")
            + " FROM range(20)");
    BOTH.sql("ALTER TABLE t ADD CONSTRAINT pk PRIMARY KEY (k)");
    BOTH.sql("CALL system.phi_partition('db', placements => 't', buckets => 2)");
  }

  @Test
  void sixtyJoinsOfSortedInputs() {
    String sorted = "(SELECT id % 9 AS k, max(string(id)) AS text FROM range(20) GROUP BY 1)";
    String sql =
        "SELECT t0.k, t60.text FROM "
            + sorted
            + " t0"
            + each(JOINS, " LEFT JOIN " + sorted + " t# ON t#.k = t0.k AND t#.text >= t@.text", "");

    assertThat(planned(sql, "SortMergeJoin")).isEqualTo(JOINS);
  }

  @Test
  void sixtyLocalJoins() {
    String sql = "SELECT t0.k, t60.text FROM t t0" + each(JOINS, " JOIN t t# ON t#.k = t@.k", "");

    assertThat(BOTH.assertThatQuery(sql).hasNoShuffle().answer()).hasSize(20).contains("(7, '7')");
  }

  @Test
  void sixtyJoinsOnTwoColumnsThatAreEqual() {
    String sql =
        "SELECT t0.k, t60.text FROM t t0"
            + each(
                JOINS,
                " JOIN t t# ON t#.k = t@.k AND t#.k = t@.twin AND t#.twin = t@.k AND t#.twin = t@.twin AND t#.d + t@.d >= 0",
                "");

    BOTH.set("spark.sql.constraintPropagation.enabled", "false");
    try {
      assertThat(BOTH.assertThatQuery(sql).hasNoShuffle().answer())
          .hasSize(19)
          .contains("(7, '7')");
    } finally {
      BOTH.set("spark.sql.constraintPropagation.enabled", "true");
    }
  }

  @Test
  void sixtyChainedDecimalProjections() {
    String rows = "t";
    for (int level = 0; level < 60; level++) {
      rows = "(SELECT CAST(x + x - 1 AS DECIMAL(30, 2)) AS x FROM " + rows + ")";
    }

    BOTH.assertThatQuery("SELECT sum(x) FROM " + rows)
        .matchesStockSpark()
        .hasNode("MolapAggregate");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "true|90|sum(c#)|,|%s",
        "true|49|avg(x * # + 1.5)|,|%s",
        "true|80|c#|+|sum(%s), count(*)",
        "false|90|c#|+|sum(%s), count(*)",
        "true|60|x * #|+|sum(%s), count(*)",
        "false|200|x * #|,|sum(greatest(%s)), count(*)",
        "false|1000|sum(c1 + #)|,|%s"
      })
  void manyAggregatesCompileOrAreLeftToSpark(
      boolean ours, int count, String part, String separator, String whole) {
    QueryAssert query =
        BOTH.assertThatQuery(
            "SELECT %s FROM wide GROUP BY k"
                .formatted(whole.formatted(each(count, part, separator))));

    assertThat(query.matchesStockSpark().nodeCount("HashAggregate") == 0).isEqualTo(ours);
  }

  @Test
  void manyAggregatesAreLeftToSparkWhereItGeneratesCodeForThem() {
    BOTH.set("spark.sql.codegen.maxFields", "1000");
    try {
      BOTH.assertThatQuery("SELECT " + each(120, "sum(c1 + #)", ",") + " FROM wide GROUP BY k")
          .matchesStockSpark()
          .hasNoNode("MolapAggregate");
    } finally {
      BOTH.set("spark.sql.codegen.maxFields", "100");
    }
  }

  /** Copies of a text, with each one's number for # and the number before for @. */
  private static String each(int count, String text, String separator) {
    return IntStream.rangeClosed(1, count)
        .mapToObj(i -> text.replace("#", String.valueOf(i)).replace("@", String.valueOf(i - 1)))
        .collect(Collectors.joining(separator));
  }

  private static long planned(String sql, String node) {
    return Plans.nodes(BOTH.spark().sql(sql).queryExecution().executedPlan())
        .filter(plan -> plan.nodeName().contains(node))
        .count();
  }
}
