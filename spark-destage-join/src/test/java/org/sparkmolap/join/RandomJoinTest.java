package org.sparkmolap.join;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.sparkmolap.testing.QueryAssert;
import org.sparkmolap.testing.SessionPair;

/**
 * Seeded joins against stock Spark. {@code -Djoin.cases} sets their number and {@code -Djoin.seed}
 * the first seed.
 */
class RandomJoinTest {
  private static final int CASES = Integer.getInteger("join.cases", 28);
  private static final int FIRST_SEED = Integer.getInteger("join.seed", 0);

  private static final List<String> TYPES =
      List.of("INNER", "LEFT", "RIGHT", "FULL", "LEFT SEMI", "LEFT ANTI", "EXISTS");

  /** Key columns made of a number n. The two sides may spell equal keys differently. */
  private static final List<List<String>> KEYS =
      List.of(
          List.of("CAST(n AS INT)"),
          List.of("n * 3074457345618258"),
          List.of("n - 300"),
          List.of("CAST(n % 40 - 20 AS INT)", "CAST(n DIV 40 - 3 AS INT)"),
          List.of("n % 40", "-(n DIV 40)"),
          List.of("n % 2 = 0", "CAST(n % 100 - 50 AS BYTE)", "CAST(n AS SHORT)"),
          List.of("concat('key ', n)"),
          List.of("concat(IF(id % 2 = 0, 'KEY', 'key'), n) COLLATE UTF8_LCASE"),
          List.of("CAST(CAST(n AS STRING) AS BINARY)"),
          List.of("CAST(n / 8 AS DECIMAL(12, 3))"),
          List.of("CAST(n / 8 AS DECIMAL(30, 3))"),
          List.of(
              "CASE n WHEN 0 THEN IF(id % 2 = 0, -0.0D, 0.0D) WHEN 1 THEN DOUBLE('NaN') ELSE n / 4 END"),
          List.of("date_from_unix_date(CAST(n AS INT))", "timestamp_seconds(n)"),
          List.of("IF(n IS NULL, NULL, named_struct('a', nullif(n % 3, 0), 'b', string(n)))"),
          List.of(
              "IF(n IS NULL, NULL, array(float(n) * IF(n = 0 AND id % 2 = 0, -1F, 1F), NULL))"));

  private enum Skew {
    EVEN("r % 900"),
    ONE_KEY("IF(r % 5 < 2, 0, r % 900)"),
    FEW_KEYS("IF(r % 3 = 0, r % 900, r % 7)");

    final String number;

    Skew(String number) {
      this.number = number;
    }
  }

  private final SessionPair sessions = JoinSessions.create();

  @Test
  void agreesWithStockSparkAndTakesEveryPath() {
    Map<String, Long> totals = new TreeMap<>();
    for (int seed = FIRST_SEED; seed < FIRST_SEED + CASES; seed++) {
      QueryAssert query;
      try {
        query = run(seed);
      } catch (Exception | AssertionError e) {
        throw new AssertionError("Fails with -Djoin.seed=" + seed, e);
      }
      JoinSessions.assertNothingLeaked();
      for (String metric :
          List.of(
              "packetsDestaged",
              "recursionDepth",
              "packetsSwapped",
              "blocksJoined",
              "rowsFilteredEarly")) {
        totals.merge(metric, query.metric(metric), Long::sum);
      }
      for (DestageHashJoinExec join : JoinSessions.joins(query.plan())) {
        totals.merge("buildsLeft", join.buildsLeft() ? 1L : 0L, Long::sum);
        totals.merge("buildsRight", join.buildsLeft() ? 0L : 1L, Long::sum);
      }
    }
    assertThat(totals).allSatisfy((metric, total) -> assertThat(total).as(metric).isPositive());
  }

  private QueryAssert run(int seed) {
    Random random = new Random(seed * 0x9E3779B97F4A7C15L);
    // Any 28 seeds in a row hold each type with each build side, with and without generated code.
    String type = TYPES.get(seed % 7);
    boolean leftIsSmaller = seed / 7 % 2 == 0;
    sessions
        .setOurs("spark.sql.codegen.wholeStage", seed / 14 % 2 == 0)
        .setOurs(
            "spark.sql.codegen.factoryMode",
            seed / 14 % 2 == 1 && seed % 3 == 0 ? "NO_CODEGEN" : "CODEGEN_ONLY")
        .setOurs("spark.sql.adaptive.enabled", seed / 28 % 2 == seed % 2)
        .setOurs(JoinSettings.MAX_MEMORY, pick(random, List.of("0", "24k", "6k", "2k")));
    List<String> keys = KEYS.get(seed % KEYS.size());
    table("l", leftIsSmaller ? 500 : 1100, keys, random);
    table("r", leftIsSmaller ? 1100 : 500, keys, random);
    String equals = random.nextInt(4) == 0 ? " <=> " : " = ";
    String on =
        IntStream.range(0, keys.size())
                .mapToObj(i -> "l.k" + i + equals + "r.k" + i)
                .collect(joining(" AND "))
            + (random.nextBoolean() ? " AND (l.id + r.id) % 3 = 0 AND l.text <> r.text" : "");
    String sql =
        switch (type) {
          case "EXISTS" ->
              "SELECT id a, text b FROM l WHERE EXISTS (SELECT 1 FROM r WHERE %s) OR id % 9 = 0"
                  .replace("%s", on);
          case "LEFT SEMI", "LEFT ANTI" ->
              "SELECT id a, text b FROM l " + type + " JOIN r ON " + on;
          default ->
              "SELECT l.id a, l.text b, r.id c, r.text d FROM l " + type + " JOIN r ON " + on;
        };
    if (random.nextBoolean()) {
      sql = "SELECT a % 10, count(*), bit_xor(xxhash64(*)) FROM (" + sql + ") GROUP BY a % 10";
    }
    return sessions.assertThatQuery(sql).matchesStockSpark().hasNode("DestageHashJoin");
  }

  private void table(String name, int rows, List<String> keys, Random random) {
    String keyColumns =
        IntStream.range(0, keys.size())
            .mapToObj(i -> keys.get(i) + " AS k" + i)
            .collect(joining(", "));
    sessions.view(
        name,
        """
        SELECT id, IF(id %% 13 = 0, NULL, repeat('x', CAST(id %% 30 AS INT))) AS text, %s
        FROM (SELECT id, IF(r %% 23 = 0, NULL, %s) AS n
              FROM (SELECT id, pmod(xxhash64(id, %d), 1000003) AS r FROM range(0, %d, 1, 2)))
        """
            .formatted(
                keyColumns, pick(random, List.of(Skew.values())).number, random.nextInt(), rows));
  }

  private static <T> T pick(Random random, List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
