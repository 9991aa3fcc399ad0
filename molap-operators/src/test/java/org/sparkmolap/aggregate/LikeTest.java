package org.sparkmolap.aggregate;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sparkmolap.testing.QueryAssert;
import org.sparkmolap.testing.SessionPair;

class LikeTest {
  /** Letters, a line break, characters of two and four bytes, and pieces that are not UTF-8. */
  private static final List<String> BYTES =
      List.of(
          "61", "61", "61", "62", "62", "60", "00", "0a", "c3a9", "f09f9880", "c3", "a9", "f09f");

  private static final List<String> PATTERN_PIECES =
      List.of("%", "%", "a", "a", "b", "ab", "é", "😀");

  private final Random random = new Random(1);
  private final SessionPair sessions = SessionPair.with(new AggregateExtensions());

  LikeTest() {
    List<Row> rows = new ArrayList<>(List.of(RowFactory.create(-1, null)));
    for (int i = 0; i < 2000; i++) {
      String hex = pieces(BYTES, random.nextInt(1 + random.nextInt(40)));
      rows.add(RowFactory.create(i, HexFormat.of().parseHex(hex)));
    }
    sessions
        .view("bytes", "id INT, b BINARY", rows, 1)
        .view("t", "SELECT id, CAST(b AS STRING) AS s FROM bytes");
  }

  @Test
  void randomPatternsMatchWhatSparksDo() {
    for (int query = 0; query < 4; query++) {
      String tests =
          Stream.generate(() -> "s LIKE '" + pieces(PATTERN_PIECES, random.nextInt(9)) + "'")
              .limit(30)
              .collect(joining(", "));
      QueryAssert result = sessions.assertThatQuery("SELECT id, " + tests + " FROM t");
      assertThat(StandIns.nodesOf(result.matchesStockSpark())).contains("Project");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "s LIKE '%a_b%a%'",
        "s LIKE '%ab%%a%' ESCAPE 'b'",
        "s LIKE '%\uFFFD%a%'",
        "s LIKE concat('%a%b%', id)",
        "s COLLATE UTF8_LCASE LIKE '%A%B%'"
      })
  void leavesOtherPatternsToSpark(String test) {
    QueryAssert result = sessions.assertThatQuery("SELECT id, " + test + " FROM t");
    assertThat(StandIns.nodesOf(result.matchesStockSpark())).isEmpty();
  }

  @Test
  void canBeTurnedOff() {
    String sql = "SELECT id FROM t WHERE s NOT LIKE '%a%b%'";
    assertThat(StandIns.nodesOf(sessions.assertThatQuery(sql).matchesStockSpark()))
        .containsExactly("Filter");
    sessions.set(AggregateSettings.LIKE, false);
    assertThat(StandIns.nodesOf(sessions.assertThatQuery(sql))).isEmpty();
  }

  private String pieces(List<String> choices, int count) {
    return Stream.generate(() -> choices.get(random.nextInt(choices.size())))
        .limit(count)
        .collect(joining());
  }
}
