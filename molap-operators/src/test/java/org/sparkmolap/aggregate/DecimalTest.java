package org.sparkmolap.aggregate;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DecimalType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sparkmolap.testing.SessionPair;
import org.sparkmolap.testing.TestSpark;

/** Decimal results at the edges of longs and of types. {@code -Ddecimal.cases} runs more seeds. */
class DecimalTest {
  private static final String ANSI = "spark.sql.ansi.enabled";
  private static final String NINES = "9".repeat(38);
  private static final int[] PRECISIONS = {1, 5, 8, 9, 11, 15, 17, 18, 19, 20, 28, 29, 37, 38};

  private final SessionPair sessions =
      SessionPair.with(new AggregateExtensions()).set("spark.sql.adaptive.enabled", false);

  static IntStream seeds() {
    return IntStream.range(0, Integer.getInteger("decimal.cases", 8));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void randomExpressionsGiveSparksValuesNullsAndErrors(int seed) {
    Random random = new Random(seed);
    List<DecimalType> types = Stream.generate(() -> type(random)).limit(3).toList();
    List<Row> rows =
        IntStream.range(0, 400)
            .mapToObj(
                i ->
                    RowFactory.create(
                        i,
                        value(random, types.get(0)),
                        value(random, types.get(1)),
                        value(random, types.get(2)),
                        i == 0 ? Long.MIN_VALUE : random.nextLong() >> random.nextInt(64)))
            .toList();
    String schema =
        "id INT, a %s, b %s, c %s, n BIGINT"
            .formatted(types.get(0).sql(), types.get(1).sql(), types.get(2).sql());
    sessions
        .view("t", schema, rows, 1)
        .set(ANSI, false)
        .set("spark.sql.decimalOperations.allowPrecisionLoss", seed % 4 != 3);
    List<String> expressions = Stream.generate(() -> operation(random, 2)).limit(3).toList();
    String projection = "SELECT id, %s, a < b, b = c, a * 1 >= c FROM t";
    String sums =
        expressions.stream().map("sum(%1$s), avg(%1$s)"::formatted).collect(joining(", "));
    for (boolean ansi : List.of(false, true)) {
      sessions.set(ANSI, ansi);
      sessions.assertSameOutcome(projection.formatted(String.join(", ", expressions)));
      sessions.assertSameOutcome("SELECT %s FROM t GROUP BY id %% 150".formatted(sums));
    }
    sessions.assertSameOutcome("SELECT try_sum(a), try_avg(b), try_sum(try_multiply(a, c)) FROM t");
  }

  @ParameterizedTest
  @CsvSource({
    "SELECT try_cast(a * 2 AS INT) FROM t, true",
    "SELECT CAST(a + a AS BIGINT) FROM t, true",
    "SELECT CAST(a + a AS TINYINT) FROM t, false",
    "SELECT CAST(b * b AS SMALLINT) FROM t, true",
    "SELECT CAST(sum(a) AS INT) FROM t, true",
    "SELECT CAST(sum(b * b) AS INT) FROM t GROUP BY a, false"
  })
  void aSmallValueWithOverEighteenPlacesIsCastToAnInteger(String sql, boolean ansi) {
    BigDecimal tiny = new BigDecimal("1e-10");
    sessions
        .view("t", "a DECIMAL(30,20), b DECIMAL(12,10)", List.of(RowFactory.create(tiny, tiny)), 1)
        .set(ANSI, ansi);
    assertThat(sessions.assertSameOutcome(sql)).containsExactly("(0)");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          a + b                           | 999999999999999999   | 1  | (1000000000000000000)
          a - b                           | -999999999999999999  | 1  | (-1000000000000000000)
          a * b                           | 4294967296  | -2147483648 | (-9223372036854775808)
          a * b                           | 4294967296  | 4294967296  | (18446744073709551616)
          CAST(a * 0.5 AS DECIMAL(1, 0))  | -1                   | 0  | (-1)
          CAST(a * 0.49 AS DECIMAL(1, 0)) | 1                    | 0  | (0)
          CAST(a * 0.5 AS DECIMAL(1, 0))  | 19                   | 0  | NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION
          try_cast(a AS DECIMAL(2, 1))    | 10                   | 0  | (null)
          """)
  void edgesOfALong(String expression, String a, String b, String expected) {
    Row row = RowFactory.create(new BigDecimal(a), new BigDecimal(b));
    sessions.view("t", "a DECIMAL(18, 0), b DECIMAL(18, 0)", List.of(row), 1);
    assertThat(sessions.assertSameOutcome("SELECT " + expression + " FROM t")).startsWith(expected);
  }

  @ParameterizedTest
  @ValueSource(strings = {"N 1", "-N -1 1", "N N -N -N 5", "N -1 1", "N N N -N -N -N", "N -1 N N"})
  void sumsOverflowWhereSparksDo(String values) {
    List<Row> rows =
        Arrays.stream(values.replace("N", NINES).split(" "))
            .map(value -> RowFactory.create(1, new BigDecimal(value)))
            .toList();
    for (int partitions = 1; partitions <= 2; partitions++) {
      sessions.view("t", "k INT, v DECIMAL(38, 0)", rows, partitions);
      sessions.assertSameOutcome("SELECT sum(v) FROM t GROUP BY k");
      sessions.assertSameOutcome("SELECT try_sum(v), try_avg(v) FROM t");
    }
  }

  @Test
  void narrowTypesReachTheirLimitsWithoutChecks() {
    sessions.view(
        "t",
        "SELECT CAST(IF(id = 4, NULL, IF(id % 2 = 0, -1, 1)) * 999999.99 AS DECIMAL(8, 2)) AS a,"
            + " CAST(IF(id < 2, -1, 1) * 9999.99999 AS DECIMAL(9, 5)) AS b FROM range(5)");
    sessions
        .assertThatQuery(
            "SELECT a * b, a - b, b + -0.5, -1.5 - a * -2, CAST(a AS DECIMAL(18, 12)), a < b,"
                + " a * b * b, IF(a > 0, a, b) * 2 FROM t")
        .matchesStockSpark();
  }

  @Test
  void sumsCarryBeyondALong() {
    sessions.view(
        "t",
        "SELECT id % 3 AS k, CAST(IF(id % 3 = 1 OR id % 3 = 2 AND id > 500, -1, 1)"
            + " * (999999999999999999 - id) AS DECIMAL(18, 0)) AS v FROM range(0, 1000, 1, 2)");
    sessions.assertThatQuery("SELECT k, sum(v), avg(v) FROM t GROUP BY k").matchesStockSpark();
  }

  @Test
  void rewritesFiltersProjectionsAndJoinConditionsUnlessTurnedOff() {
    sessions.view("t", "SELECT id, CAST(id AS DECIMAL(9, 2)) AS v FROM range(20)");
    String sql =
        "SELECT a.v * b.v FROM t a JOIN t b ON a.id % 2 = b.id % 2 AND a.v < b.v * 0.5 WHERE a.v > 2";
    assertThat(StandIns.nodesOf(sessions.assertThatQuery(sql).matchesStockSpark()))
        .contains("Filter", "Project", "BroadcastHashJoin");
    sessions.set(AggregateSettings.LONG_DECIMALS, false);
    assertThat(StandIns.nodesOf(sessions.assertThatQuery(sql))).isEmpty();
  }

  @Test
  void anInsertThatOverflowsNamesTheColumnAsSparkDoes() {
    SessionPair both = SessionPair.with(new AggregateExtensions());
    for (SparkSession spark : List.of(both.stock(), both.ours())) {
      spark.sql(
          "CREATE TABLE narrow (d DECIMAL(2, 0)) USING parquet LOCATION '%s'"
              .formatted(TestSpark.newFolder()));
      assertThatThrownBy(() -> spark.sql("INSERT INTO narrow SELECT id FROM range(99, 101, 1, 1)"))
          .hasStackTraceContaining("CAST_OVERFLOW_IN_TABLE_INSERT");
    }
  }

  private static String operation(Random random, int depth) {
    String left = operand(random, depth - 1);
    String right = operand(random, depth - 1);
    return switch (random.nextInt(8)) {
      case 0, 1 -> "(%s * %s)".formatted(left, right);
      case 2 -> "(%s + %s)".formatted(left, right);
      case 3 -> "(%s - %s)".formatted(left, right);
      case 4 -> "CAST(%s AS %s)".formatted(left, type(random).sql());
      case 5 -> "(CAST(n AS %s) - %s)".formatted(type(random).sql(), right);
      case 6 -> "try_add(%s, %s)".formatted(left, right);
      default -> "CASE WHEN a > b THEN %s WHEN id %% 3 = 0 THEN %s END".formatted(left, right);
    };
  }

  private static String operand(Random random, int depth) {
    return depth > 0 && random.nextBoolean()
        ? operation(random, depth)
        : List.of("a", "b", "c", "a", "b", "1.0", "-0.05", "abs(c)").get(random.nextInt(8));
  }

  private static DecimalType type(Random random) {
    int precision = PRECISIONS[random.nextInt(PRECISIONS.length)];
    return new DecimalType(precision, random.nextInt(1 + random.nextInt(precision + 1)));
  }

  /** Mostly values next to a power of ten or two, or to a half that rounding decides on. */
  private static BigDecimal value(Random random, DecimalType type) {
    if (random.nextInt(12) == 0) {
      return null;
    }
    BigInteger power = BigInteger.TEN.pow(random.nextInt(type.precision() + 1));
    BigInteger near =
        switch (random.nextInt(5)) {
          case 0 -> power;
          case 1 -> power.shiftRight(1);
          case 2 -> BigInteger.TWO.pow(List.of(31, 32, 62, 63, 64, 126).get(random.nextInt(6)));
          case 3 -> new BigInteger(130, random).mod(power);
          default -> BigInteger.valueOf(random.nextInt(1000));
        };
    BigInteger unscaled =
        near.add(BigInteger.valueOf(random.nextInt(3) - 1))
            .min(BigInteger.TEN.pow(type.precision()).subtract(BigInteger.ONE));
    return new BigDecimal(random.nextBoolean() ? unscaled : unscaled.negate(), type.scale());
  }
}
