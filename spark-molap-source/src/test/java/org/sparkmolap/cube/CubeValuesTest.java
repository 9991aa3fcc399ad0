package org.sparkmolap.cube;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Types, edge values and settings under which a cube could give another answer than Spark. */
class CubeValuesTest {
  private static final String ANSI = "spark.sql.ansi.enabled";
  private static final String ZONE = "spark.sql.session.timeZone";

  @Test
  void everyTypeIsADimensionAndAMeasure() {
    String rows =
        """
        SELECT id %% 2 = 0 flag, CAST(concat('b', id %% 2) AS BINARY) bin, CAST(id %% 2 AS DECIMAL(30, 4)) wide,
               timestamp_seconds(id %% 2) ts, CAST(id - 9 AS TINYINT) tiny, CAST(id / 4 AS FLOAT) f,
               CAST((id - 20) * 1e25BD / 7 AS DECIMAL(38, 6)) huge, CAST(id / 3 AS DECIMAL(10, 2)) money,
               make_ym_interval(0, CAST(id AS INT)) months, make_dt_interval(0, 0, 0, id) seconds,
               CAST(id AS STRING) text, array(id %% 5, id) list, CAST(NULL AS INT) nothing
        FROM range(%d, %d)""";
    String measures =
        "avg(tiny); sum(tiny); avg(f); sum(f); avg(huge); sum(huge); min(huge); avg(money); sum(money);"
            + " avg(months); sum(months); avg(seconds); sum(seconds); sum(text); max(text); min(list); max(bin);"
            + " sum(nothing); avg(nothing); min(nothing); count(nothing); approx_count_distinct(text, 0.1)";
    String query =
        "SELECT bin, wide, ts, "
            + measures.replace(';', ',')
            + " FROM t GROUP BY ROLLUP(bin, wide, ts)";
    CubeWarehouse warehouse = new CubeWarehouse(rows.formatted(0, 30));
    warehouse.create("flag; bin; wide; ts", measures);
    warehouse.both.append("t", rows.formatted(30, 47));
    warehouse.usesCube(query);
    warehouse.refresh();
    warehouse.usesCube(query);
  }

  @Test
  void anAverageOfSmallDecimalsRoundsAsSparksDoes() {
    // Spark divides these as doubles, which have too few digits for the exact quotient.
    CubeWarehouse warehouse =
        new CubeWarehouse(
            "SELECT id % 500 a, CAST(pmod(xxhash64(id), 99999999999) / 100 AS DECIMAL(11, 2)) x FROM range(16250)");
    warehouse.create("a", "avg(x)");
    warehouse.usesCube("SELECT a, avg(x) FROM t GROUP BY a");
    warehouse.both.set(
        "spark.sql.optimizer.excludedRules",
        "org.apache.spark.sql.catalyst.optimizer.DecimalAggregates");
    warehouse.usesCube("SELECT a, avg(x) FROM t GROUP BY a");
  }

  @ParameterizedTest
  @ValueSource(strings = {"9000000000000000000L", "CAST(9e37BD AS DECIMAL(38, 0))"})
  void sumsOverflowAsSparksDo(String large) {
    String rows = "SELECT id %% 2 a, %s x FROM range(%d)";
    CubeWarehouse warehouse = new CubeWarehouse(rows.formatted(large, 1));
    warehouse.create("a", "sum(x)");
    warehouse.both.append("t", rows.formatted(large, 2));
    String query = "SELECT a, sum(x) FROM t GROUP BY a";

    // No stored sum has overflowed: the query's own does.
    assertThatThrownBy(() -> warehouse.both.sql(query)).isInstanceOf(ArithmeticException.class);
    warehouse.usesCube("SELECT a, try_sum(x) FROM t GROUP BY a");
    warehouse.both.set(ANSI, "false");
    warehouse.usesCube(query);

    warehouse.refresh();
    warehouse.skipsCube(query);
    warehouse.both.append("t", "SELECT 5, 1");
    warehouse.refresh();
    warehouse.skipsCube(query);
    warehouse.usesCube("SELECT a, count(x) FROM t GROUP BY a");
  }

  @Test
  void negativeZeroAndNanKeepTheirIdentity() {
    CubeWarehouse warehouse =
        new CubeWarehouse(
            "SELECT CAST(v AS DOUBLE) d, CAST(v AS FLOAT) f, x FROM VALUES ('0.0', 1), ('-0.0', 2), ('NaN', 4), ('NaN', 8), (NULL, 16), ('-Inf', 32) r(v, x)");
    warehouse.create("d; f", "sum(x); sum(d); max(d); approx_count_distinct(d)");
    warehouse.usesCube(
        "SELECT d, f, sum(x), sum(d), approx_count_distinct(d) FROM t GROUP BY CUBE(d, f)");
    warehouse.usesCube("SELECT CAST(d AS STRING), CAST(f AS STRING), sum(x) FROM t GROUP BY 1, 2");
    warehouse.usesCube("SELECT sum(x), max(d) FROM t WHERE d = 0 OR d > 1");
  }

  @Test
  void collatedValuesKeepTheirIdentity() {
    CubeWarehouse warehouse =
        new CubeWarehouse(
            "SELECT v COLLATE UTF8_LCASE s, x FROM VALUES ('a', 1), ('A', 2), ('B', 4), ('c', 8) r(v, x)");
    warehouse.create("s; x % 2", "sum(x); min(if(x > 1, s, NULL)); approx_count_distinct(s)");
    warehouse.usesCube("SELECT sum(x) FROM t GROUP BY s");
    warehouse.usesCube("SELECT ascii(s), sum(x) FROM t WHERE s = 'a' GROUP BY 1");
    warehouse.usesCube("SELECT min(if(x > 1, s, NULL)), approx_count_distinct(s) FROM t");
  }

  @Test
  void anEmptyTableHasAnEmptyCube() {
    CubeWarehouse warehouse = new CubeWarehouse("SELECT id a, id x FROM range(0)");
    warehouse.create("a", "avg(x); approx_count_distinct(x)");
    warehouse.usesCube("SELECT count(*), sum(x), avg(x), approx_count_distinct(x) FROM t");
    warehouse
        .both
        .assertThatQuery("SELECT a, count(*) FROM t GROUP BY ROLLUP(a)")
        .matchesStockSpark();
    warehouse.both.append("t", "SELECT 1, 2");
    warehouse.usesCube("SELECT a, avg(x) FROM t GROUP BY ROLLUP(a)");
  }

  @Test
  void aDimensionServesOnlyTheTimeZoneThatItWasBuiltIn() {
    CubeWarehouse warehouse =
        new CubeWarehouse("SELECT timestamp_seconds(id * 3000) ts, id % 2 a FROM range(99)");
    warehouse.both.set(ZONE, "Asia/Tokyo");
    warehouse.create("to_date(ts); a + 1", "count(*)");
    String byDay = "SELECT to_date(ts), count(*) FROM t GROUP BY 1";
    warehouse.usesCube(byDay);
    warehouse.usesCube("SELECT count(*) FROM t WHERE to_date(ts) = DATE'1970-01-02'");
    warehouse.skipsCube("SELECT count(*) FROM t WHERE ts >= TIMESTAMP'1970-01-02 00:00:01'");

    warehouse.both.set(ZONE, "America/Lima");
    warehouse.skipsCube(byDay);
    warehouse.usesCube("SELECT a + 1, count(*) FROM t GROUP BY 1");
    assertThat(warehouse.refresh().<Boolean>getAs("incremental")).isFalse();
    warehouse.usesCube(byDay);
  }

  @Test
  void anExpressionServesOnlyTheSettingsThatItWasBuiltUnder() {
    CubeWarehouse warehouse =
        new CubeWarehouse(
            "SELECT id % 2 a, CAST(id AS INT) + 2147483600 x, '2020-01-01' s FROM range(40)");
    warehouse.both.set(ANSI, "false");
    warehouse.create("a; to_date(s, 'yyyy-MM-dd')", "sum(x + 20); sum(x)");
    warehouse.usesCube("SELECT sum(x + 20) FROM t");
    String byDay = "SELECT to_date(s, 'yyyy-MM-dd'), count(*) FROM t GROUP BY 1";
    warehouse.usesCube(byDay);

    warehouse.both.set("spark.sql.legacy.timeParserPolicy", "LEGACY");
    warehouse.skipsCube(byDay);
    warehouse.both.set(ANSI, "true");
    assertThatThrownBy(() -> warehouse.both.sql("SELECT sum(x + 20) FROM t"))
        .hasMessageContaining("ARITHMETIC_OVERFLOW");
    warehouse.usesCube("SELECT a, sum(x) FROM t GROUP BY a");
  }

  @Test
  void newerFactsThatAQueryLeavesOutCannotMakeItFail() {
    CubeWarehouse warehouse = new CubeWarehouse("SELECT id + 1 a, id x FROM range(4)");
    warehouse.create("a; 12 / a", "sum(x / a)");
    warehouse.both.append("t", "SELECT 0, 1");
    warehouse.usesCube("SELECT a, sum(x / a) FROM t WHERE a <> 0 GROUP BY a");
    warehouse.usesCube("SELECT a, sum(x / a) FILTER (WHERE a <> 0) FROM t GROUP BY a");
    warehouse.usesCube("SELECT if(a = 0, 0, 12 / a), count(*) FROM t GROUP BY 1");
  }

  @Test
  void manyKindsOfExpressionAreRecognised() {
    CubeWarehouse warehouse =
        new CubeWarehouse(
            """
            SELECT id x, concat('{"k":', id % 3, '}') s, named_struct('n', id % 2) r, array(id % 2, 3) list,
                   timestamp_seconds(id * 999999) ts, CAST(id % 2 AS CHAR(3)) padded FROM range(12)""");
    for (String dimensions :
        List.of(
            "get_json_object(s, '$.k'); upper(substr(s, 3, 4)); r.n; exists(list, e -> e = 0); nullif(x % 3, 1)",
            "date_trunc('month', ts); CASE WHEN x BETWEEN 2 AND 5 THEN 'low' ELSE 'high' END; x IN (1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12); map(0L, 'even')[x % 2]; padded")) {
      warehouse.create(dimensions, "sum(x)");
      warehouse.usesCube("SELECT " + dimensions.replace(';', ',') + ", sum(x) FROM t GROUP BY ALL");
      warehouse.both.sql("CALL system.drop_cube('db.t', 'c')");
    }
  }

  @Test
  void aCastOfNestedTimestampsServesOnlyItsTimeZone() {
    CubeWarehouse warehouse =
        new CubeWarehouse("SELECT array(timestamp_seconds(id)) times FROM range(3)");
    warehouse.both.set(ZONE, "Asia/Tokyo");
    warehouse.create("string(times)", "count(*)");
    String query = "SELECT string(times), count(*) FROM t GROUP BY 1";
    warehouse.usesCube(query);
    warehouse.both.set(ZONE, "America/Lima");
    warehouse.skipsCube(query);
  }

  @Test
  void fieldsOfStructsAreDimensionsAndMeasures() {
    String rows =
        "SELECT struct(id %% 2 a, id %% 3 b, id x) r, array(struct(id m, id %% 5 n)) list FROM range(%d)";
    CubeWarehouse warehouse = new CubeWarehouse(rows.formatted(20));
    warehouse.create("r.b", "sum(r.x); max(array_max(list.n))");
    String query = "SELECT r.b, sum(r.x), max(array_max(list.n)) FROM t GROUP BY 1";
    warehouse.usesCube(query);
    warehouse.skipsCube("SELECT r.a, sum(r.x) FROM t GROUP BY 1");
    warehouse.both.append("t", rows.formatted(7));
    warehouse.usesCube(query);
  }
}
