package org.sparkmolap.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.math.BigDecimal;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.sparkmolap.testing.Plans;
import org.sparkmolap.testing.TestSpark;
import org.sparkmolap.workload.Answer;
import org.sparkmolap.workload.Tpch;

/** All 22 queries, at the scale for which the generator ships answers. */
class TpchIT {
  private static final Tpch TPCH = new Tpch(0.01);
  private static final int BUCKETS = 4;
  private static LoadedWorkload tpch;

  @BeforeAll
  static void load() {
    tpch = new LoadedWorkload(TestSpark.context(), LoadedWorkload.generate(TPCH));
  }

  @Test
  void twoPlacementsKeepTenQueriesLocalWithAdaptiveExecution() {
    tpch.layOut("customer,part", BUCKETS);
    assertThat(localQueries(true)).hasSizeGreaterThanOrEqualTo(10);
  }

  @Test
  void allPlacementsKeepTwentyQueriesLocalWithoutAdaptiveExecution() {
    tpch.layOut("all", BUCKETS);
    assertThat(localQueries(false)).hasSizeGreaterThanOrEqualTo(20);
  }

  @Test
  void defaultSettingsGiveThePublishedAnswers() {
    tpch.layOut("auto", BUCKETS);
    tpch.broadcasts(true);
    tpch.molap.conf().set("spark.sql.adaptive.enabled", true);
    TPCH.queries()
        .forEach(
            (query, sql) -> {
              Answer answer = Answer.ofRows(tpch.molap.sql(sql).collectAsList());
              assertThat(answer).as(query).isEqualTo(tpch.stockAnswer(query));
              assertIsPublished(query, answer.rows());
            });
  }

  /** Checks every answer, and returns the queries that have no shuffle under a join. */
  private static List<String> localQueries(boolean adaptive) {
    tpch.broadcasts(false);
    tpch.molap.conf().set("spark.sql.adaptive.enabled", adaptive);
    return TPCH.queries().keySet().stream()
        .filter(query -> !Plans.shufflesUnderAJoin(tpch.assertMatchesStockSpark(query)))
        .toList();
  }

  private static void assertIsPublished(String query, List<List<String>> rows) {
    List<List<String>> published = Tpch.publishedAnswer(query);
    assertThat(rows).as(query).hasSameSizeAs(published);
    for (int row = 0; row < rows.size(); row++) {
      assertThat(rows.get(row)).as(query).hasSameSizeAs(published.get(row));
      for (int column = 0; column < rows.get(row).size(); column++) {
        assertSameValue(query, rows.get(row).get(column), published.get(row).get(column));
      }
    }
  }

  /** Engines round a quotient to different places; the shorter of the two decides. */
  private static void assertSameValue(String query, String ours, String published) {
    if (published.matches("-?[0-9]+(\\.[0-9]+)?")) {
      BigDecimal expected = new BigDecimal(published);
      BigDecimal actual = new BigDecimal(ours);
      int places = Math.max(2, Math.min(expected.scale(), actual.scale()));
      assertThat(actual).as(query).isCloseTo(expected, within(BigDecimal.valueOf(5, places + 1)));
    } else {
      assertThat(ours.replace(Answer.NULL, "null").strip()).as(query).isEqualTo(published.strip());
    }
  }
}
