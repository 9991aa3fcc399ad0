package org.sparkmolap.write;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
import org.apache.spark.SparkContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sparkmolap.TestWarehouse;
import org.sparkmolap.testing.QueryAssert;
import org.sparkmolap.testing.TestSpark;

class TableWriteTest {
  /** One value for each {@code n}, extremes among them, of each type that can be a dimension. */
  private static final List<String> DIMENSION_VALUES =
      List.of(
          "n % 2 = 0",
          "tinyint(n - 128)",
          "smallint(n * 250 - 32768)",
          "if(n = 1, -2147483648, if(n = 2, 2147483647, n))",
          "if(n = 1, -9223372036854775808L, if(n = 2, 9223372036854775807L, n))",
          "float(elt(1 + n % 5, 'NaN', '-0.0', '0', '-Infinity', string(n)))",
          "double(elt(1 + n % 5, 'NaN', '-0.0', '0', 'Infinity', string(-n)))",
          "cast(n / 7 - 9 AS DECIMAL(18, 4))",
          "cast(n - 99 AS DECIMAL(38, 0)) * 1000000000000000000000BD",
          "repeat('é', 200) || n",
          "collate(elt(1 + n % 3, 'a', 'A', 'b') || n, 'UTF8_LCASE')",
          "cast(repeat(char(n), n) AS BINARY)",
          "date_from_unix_date(n * 5000 - 700000)",
          "timestamp_seconds(n * 99999999L - 9999999999)",
          "cast(timestamp_seconds(n) AS TIMESTAMP_NTZ)",
          "make_dt_interval(n - 100)");

  private final TestWarehouse warehouse = new TestWarehouse();

  @ParameterizedTest
  @ValueSource(strings = {"hilbert", "d-order", "cube", "dimension-order"})
  void everyOrderedTypeIsADimensionAllAtOnce(String packing) {
    List<String> names = IntStream.range(0, 16).mapToObj(i -> "d" + i).toList();
    List<String> columns =
        IntStream.range(0, 16)
            .mapToObj(i -> "if(n = 7, NULL, %s) AS d%d".formatted(DIMENSION_VALUES.get(i), i))
            .toList();
    warehouse.create(
        "t",
        "SELECT id, %s FROM (SELECT id, int(id %% 256) AS n FROM range(600) WHERE id %% 9 > 0)"
            .formatted(String.join(", ", columns)),
        "dimensions",
        String.join(",", names),
        "packing",
        packing,
        "container-size",
        "4k");

    warehouse.assertThatQuery("SELECT * FROM t").matchesStockSpark();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "id % 7 n, string(id % 3) s, date_from_unix_date(int(id)) a, timestamp(id) b | a,s",
        "string(id) s, date_from_unix_date(int(id)) a, timestamp(id) b               | a,b",
        "id, 20240101 + id % 28 order_date_key, id % 5 updated                       | order_date_key,updated",
        "id % 7 n, id % 9 m, id % 2 = 0 flag, string(id % 3) s, 'x' same             | flag,s,n",
        "cast(NULL AS DATE) never, id = 5 rare, id % 4 n                             | n"
      })
  void chosenDimensionsAreDatesThenCategories(String columns, String expected) {
    warehouse.sql("CREATE TABLE t AS SELECT " + columns + " FROM range(2000)");

    assertThat(warehouse.table("t").current().dimensions()).containsExactly(expected.split(","));
    assertThat(warehouse.lines("DESCRIBE EXTENDED t"))
        .anyMatch(line -> line.contains("dimensions=" + expected));
  }

  @Test
  void theChoiceWaitsForRowsThatTellSomething() {
    warehouse.sql("CREATE TABLE t (id BIGINT, kind STRING)");
    warehouse.sql("INSERT INTO t VALUES (1, 'a'), (2, 'b')");
    assertThat(warehouse.table("t").current().dimensions()).isEmpty();

    warehouse.sql("INSERT INTO t SELECT id, string(id % 4) FROM range(1000)");
    assertThat(warehouse.table("t").current().dimensions()).containsExactly("kind");
  }

  @Test
  void anAppendOutsideTheGridIsSkippedByItsOwnBounds() {
    warehouse.create(
        "t", "SELECT id, id % 100 a FROM range(20000)", "dimensions", "a", "container-size", "1k");
    warehouse.append("t", "SELECT id, if(id = 3, NULL, id % 100 + 1000) FROM range(20000)");

    warehouse.assertThatQuery("SELECT * FROM t WHERE a IS NULL OR a = 5").matchesStockSpark();
    QueryAssert slice =
        warehouse.assertThatQuery("SELECT * FROM t WHERE a = 1050").matchesStockSpark();
    assertThat(10 * slice.metric("containersRead")).isLessThan(slice.metric("containersSkipped"));
  }

  @Test
  void aSmallAppendIsOneJobAndOneFile() throws Exception {
    warehouse.sql("CREATE TABLE t (id BIGINT, a INT) CLUSTER BY (a)");
    SparkContext context = warehouse.spark().sparkContext();
    String group = UUID.randomUUID().toString();
    context.setJobGroup(group, "append", false);
    try {
      warehouse.sql("INSERT INTO t VALUES (1, 2), (3, 4), (5, NULL)");
    } finally {
      context.clearJobGroup();
    }
    TestSpark.awaitListeners(context);

    assertThat(context.statusTracker().getJobIdsForGroup(group)).hasSize(1);
    assertThat(warehouse.table("t").current().fileCount()).isOne();
  }

  @Test
  void aQueryThatIsNotDeterministicIsWrittenOnce() {
    warehouse.sql(
        "CREATE TABLE t CLUSTER BY (r) AS"
            + " SELECT id, double(reflect('java.lang.Math', 'random')) r FROM range(5000)");

    assertThat(warehouse.sql("SELECT count(*) = 5000 AND count(DISTINCT id) = 5000 FROM t"))
        .allMatch(row -> row.getBoolean(0));
  }

  @Test
  void aTableCanBeOverwrittenFromItself() {
    warehouse.create("t", "SELECT id, id % 10 a FROM range(1000)", "dimensions", "a");
    warehouse.sql("INSERT OVERWRITE t SELECT id + 1, a FROM t");

    assertThat(warehouse.sql("SELECT sum(id) FROM t").get(0).getLong(0)).isEqualTo(500_500);
  }

  @Test
  void optionsHoldForOneWrite() throws Exception {
    warehouse.sql("CREATE TABLE t (id BIGINT, a BIGINT) CLUSTER BY (a)");
    var rows = warehouse.spark().range(5000).selectExpr("id", "xxhash64(id) a");
    rows.writeTo("t").option("container-size", "2k").option("dimensions", "ID").append();
    rows.writeTo("t").append();

    var snapshot = warehouse.table("t").current();
    assertThat(snapshot.dimensions()).containsExactly("a");
    assertThat(snapshot.files().files().stream().map(file -> file.containers() > 15))
        .containsExactlyInAnyOrder(true, false);
  }

  @Test
  void aBadOptionOrAFailedQueryLeavesNothing() {
    var rows = warehouse.spark().range(10).selectExpr("id", "1 / (id - 9) AS bad");
    var folder = warehouse.folder().resolve("by-path");

    assertThatThrownBy(
            () -> rows.write().format("molap").option("packing", "z").save(folder.toString()))
        .hasMessageContaining("Cannot use packing 'z'");
    assertThatThrownBy(() -> rows.write().format("molap").save(folder.toString()))
        .hasMessageContaining("DIVIDE_BY_ZERO");
    assertThat(folder).doesNotExist();
  }
}
