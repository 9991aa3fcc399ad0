package org.sparkmolap.read;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.plans.logical.Statistics;
import org.apache.spark.sql.execution.FilterExec;
import org.apache.spark.sql.execution.datasources.v2.BatchScanExec;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sparkmolap.TestWarehouse;
import org.sparkmolap.format.file.BlockCache;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.testing.Plans;
import org.sparkmolap.testing.QueryAssert;

class ScanTest {
  private static final TestWarehouse WAREHOUSE = new TestWarehouse();
  private static final String ROWS =
      """
      SELECT id, int(id / 100) AS day, format_string('k%%05d', id) AS code, md5(string(id)) AS text,
             if(id < 500, NULL, id %% 7) AS sparse, cast(id / 4 AS DECIMAL(12, 2)) AS price,
             named_struct('n', id, 'pad', sha2(string(id), 256)) AS s, id + 3000 AS later,
             if(id = 7, double('NaN'), id) AS real
      FROM range(%d, %d, 1, 1)
      """;

  private static FileSet files;

  @BeforeAll
  static void load() {
    WAREHOUSE.create("t", ROWS.formatted(0, 5000), "dimensions", "day", "container-size", "8k");
    WAREHOUSE.append("t", ROWS.formatted(5000, 10000));
    files = WAREHOUSE.table("t").current().files();
    assertThat(files.containers()).isGreaterThan(40);
  }

  @AfterEach
  void resetSettings() {
    for (String key :
        List.of(
            ScanSettings.CACHE_SIZE,
            ScanSettings.FILTER_ENABLED,
            "spark.sql.files.maxPartitionBytes")) {
      WAREHOUSE.spark().conf().unset(key);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "day = 17",
        "day IN (3, 88)",
        "day IN (1, 2, 3, 200, 201, 202, 203, 204, 205, 206, 207, 208)",
        "NOT (day > 2 AND day < 97)",
        "day < 2 OR price > 2450",
        "sparse IS NULL",
        "code LIKE 'k012%'",
        "code LIKE 'k012%5'",
        "s.n BETWEEN 10 AND 20",
        "real = double('NaN')",
        "id > later OR day <=> 5",
        "day = 5 AND hash(id) > 0"
      })
  void skipsMostContainers(String filter) {
    QueryAssert query = query("SELECT id, text FROM t WHERE " + filter);

    assertThat(query.answer()).isNotEmpty();
    assertThat(query.metric("containersRead")).isBetween(1L, files.containers() / 5);
    assertCountsEveryContainer(query);
  }

  @Test
  void countsContainersOfFilesThatTheDriverSkips() {
    QueryAssert query = query("SELECT id FROM t WHERE day < 0");

    assertThat(query.metric("bytesRead")).isZero();
    assertThat(query.metric("containersSkipped")).isEqualTo(files.containers());
  }

  @Test
  void tasksThatShareAFileReadEachContainerOnce() {
    WAREHOUSE.spark().conf().set("spark.sql.files.maxPartitionBytes", "100k");

    QueryAssert query = query("SELECT id FROM t WHERE day BETWEEN 30 AND 60");

    assertThat(scan(query).inputPartitions().size()).isGreaterThan(4);
    assertCountsEveryContainer(query);
  }

  @Test
  void readsOnlyTheColumnsAndNestedFieldsAskedFor() {
    assertThat(query("SELECT sum(s.n) FROM t").metric("bytesRead")).isLessThan(files.bytes() / 20);
    assertThat(query("SELECT max(s.pad) FROM t").metric("bytesRead"))
        .isGreaterThan(files.bytes() / 2);
  }

  @Test
  void dropsRowsBeforeSparkSeesThemUnlessTurnedOff() {
    String sql = "SELECT * FROM t WHERE text LIKE '%ab%cd%' AND sparse IN (1, 2)";

    QueryAssert filtered = query(sql);
    WAREHOUSE.spark().conf().set(ScanSettings.FILTER_ENABLED, "false");
    QueryAssert unfiltered = query(sql);

    assertThat(rowsOut(filtered)).isPositive().isEqualTo(filtered.answer().size());
    assertThat(Plans.nodes(filtered.plan()).filter(FilterExec.class::isInstance))
        .noneMatch(node -> ((FilterExec) node).condition().sql().contains("LIKE"));
    assertThat(rowsOut(unfiltered)).isGreaterThan(9000);
  }

  @Test
  void aJoinsKeysSkipContainers() {
    WAREHOUSE.create("days", "SELECT int(id) AS day, id % 40 AS tag FROM range(100)");

    QueryAssert query = query("SELECT t.id FROM t JOIN days d ON t.day = d.day WHERE d.tag = 25");

    assertThat(query.answer()).hasSize(200);
    assertThat(scan(query).metrics().apply("containersRead").value()).isBetween(2L, 8L);
  }

  @Test
  void limitReadsOneFile() {
    QueryAssert query = WAREHOUSE.assertThatQuery("SELECT id FROM t LIMIT 5");

    assertThat(query.answer()).hasSize(5);
    assertThat(((MolapScan) scan(query).scan()).matchingFiles().count()).isEqualTo(1);
    assertThat(query.metric("containersRead")).isEqualTo(1);
    assertThat(WAREHOUSE.sql("SELECT id FROM t LIMIT 7000")).hasSize(7000);
    assertThat(WAREHOUSE.sql("SELECT id FROM t LIMIT 10 OFFSET 4995")).hasSize(10);
  }

  @Test
  void answersCountMinAndMaxFromMetadata() {
    query("SELECT count(*), count(sparse), min(code), max(price), max(s.n), max(real) FROM t")
        .hasNoNode("BatchScan");
  }

  @ParameterizedTest
  @ValueSource(strings = {"max(s.pad)", "min(real)", "count(DISTINCT day)", "min(id), sum(id)"})
  void scansWhereMetadataIsNotExact(String aggregates) {
    query("SELECT " + aggregates + " FROM t").hasNode("BatchScan");
  }

  @Test
  void identicalScansShareAnExchange() {
    query(
            "WITH g AS (SELECT day, sum(id) AS n FROM t WHERE id > 5 GROUP BY day)"
                + " SELECT * FROM g UNION ALL SELECT * FROM g")
        .hasNode("ReusedExchange");
  }

  @Test
  void reportsRowsSizeAndColumnStatistics() {
    Statistics stats =
        WAREHOUSE
            .spark()
            .sql("SELECT day, text FROM t")
            .queryExecution()
            .optimizedPlan()
            .collectLeaves()
            .head()
            .stats();

    assertThat(stats.rowCount().get().longValue()).isEqualTo(10000);
    assertThat(stats.sizeInBytes().longValue()).isEqualTo(10000 * (8 + 4 + 32));
    var day = stats.attributeStats().find(entry -> entry._1().name().equals("day")).get()._2();
    assertThat(day.distinctCount().get().longValue()).isBetween(85L, 115L);
    assertThat(List.of(day.min().get(), day.max().get())).containsExactly(0, 99);
  }

  @Test
  void anAggregateOfLogicWithNullIsNotOfferedToTheScan() {
    TestWarehouse both =
        new TestWarehouse()
            .create("t", "SELECT smallint(nullif(id, 2)) AS s, id > 1 AS b FROM range(4)");
    for (String query :
        List.of(
            "SELECT bool_or(s >= CAST('NaN' AS DOUBLE)) FROM t GROUP BY s",
            "SELECT count(s < 100000), max(b OR NULL) FROM t",
            "SELECT count(*) FROM t GROUP BY b AND NULL",
            "SELECT min(x) FROM (SELECT NOT (b AND NULL) AS x FROM t)",
            "SELECT (SELECT max(b AND NULL) FROM t)")) {
      both.assertThatQuery(query).matchesStockSpark().hasNoNode("Filter");
    }
  }

  @Test
  void sparksCostBasedOptimizerCanEstimateAComparisonOfEveryType() {
    List<String> values =
        List.of(
            "make_timestamp_ntz(2025, 1, #, 0, 0, 0)",
            "make_time(#, 0, 0)",
            "make_ym_interval(#)",
            "make_dt_interval(#)",
            "string(#) COLLATE UTF8_LCASE",
            "array(#)",
            "named_struct('a', #)",
            "binary(string(#))",
            "string(#)",
            "(# - 2) * 1.7e308",
            "if(# = 3, double('NaN'), #)");
    TestWarehouse both =
        new TestWarehouse()
            .set("spark.sql.timeType.enabled", "true")
            .set("spark.sql.cbo.enabled", "true");
    String columns =
        IntStream.range(0, values.size())
            .mapToObj(i -> values.get(i).replace("#", "int(id)") + " AS c" + i)
            .collect(joining(", "));
    both.create("t", "SELECT " + columns + " FROM range(1, 4)");
    for (int i = 0; i < values.size(); i++) {
      String value = values.get(i);
      String condition =
          "c%d < %s OR c%1$d IN (%s, %2$s)"
              .formatted(i, value.replace("#", "2"), value.replace("#", "1"));
      var query = both.spark().table("t").where(condition);
      Statistics stats =
          both.spark().withActive(() -> query.queryExecution().optimizedPlan().stats());
      assertThat(stats.rowCount().isDefined()).as(condition).isTrue();
      assertThat(query.collectAsList()).as(condition).hasSize(2);
    }
  }

  @Test
  void aRepeatedQueryReadsFromACacheThatStaysWithinItsSize() {
    SparkSession spark = WAREHOUSE.spark();
    String sql = "SELECT max(text), max(s.pad) FROM t WHERE id > 0";
    spark.conf().set(ScanSettings.CACHE_SIZE, "0");
    query(sql);
    assertThat(query(sql).metric("bytesFromCache")).isZero();

    spark.conf().set(ScanSettings.CACHE_SIZE, "16m");
    query(sql);
    QueryAssert again = query(sql);
    assertThat(again.metric("bytesFromCache")).isPositive().isEqualTo(again.metric("bytesRead"));

    spark.conf().set(ScanSettings.CACHE_SIZE, "100k");
    QueryAssert tight = query(sql);
    assertThat(tight.metric("bytesFromCache")).isLessThan(tight.metric("bytesRead") / 2);
    assertThat(BlockCache.shared(16 << 20).bytes()).isBetween(1L, 100L << 10);
  }

  @Test
  void refusesACacheSizeThatIsNoSize() {
    WAREHOUSE.spark().conf().set(ScanSettings.CACHE_SIZE, "plenty");

    assertThatThrownBy(() -> WAREHOUSE.sql("SELECT * FROM t"))
        .hasMessageContaining("Cannot use spark.molap.cache.size = 'plenty'");
  }

  @Test
  void listsContainersWithTheirBounds() {
    Row totals =
        WAREHOUSE
            .sql(
                "SELECT count(*), sum(record_count), sum(size_in_bytes), min(int(lower_bounds.day)),"
                    + " max(int(upper_bounds.day)) FROM molap.db.t.containers")
            .get(0);

    assertThat(totals.getLong(0)).isEqualTo(files.containers());
    assertThat(totals.getLong(1)).isEqualTo(10000);
    assertThat(totals.getLong(2)).isBetween(files.bytes() * 9 / 10, files.bytes());
    assertThat(List.of(totals.getInt(3), totals.getInt(4))).containsExactly(0, 99);
  }

  @Test
  void namesTheFileOfEachRow() {
    assertThat(WAREHOUSE.sql("SELECT DISTINCT input_file_name() FROM t"))
        .extracting(row -> row.getString(0))
        .containsExactlyInAnyOrderElementsOf(
            files.files().stream()
                .map(file -> file.location(files.root()).toUri().toString())
                .toList());
  }

  @Test
  void readsAFileSetInASessionWithoutTheExtension() {
    assertThat(FileSets.read(WAREHOUSE.stock(), files).where("day = 3").count()).isEqualTo(100);
  }

  private static QueryAssert query(String sql) {
    return WAREHOUSE.assertThatQuery(sql).matchesStockSpark();
  }

  private static void assertCountsEveryContainer(QueryAssert query) {
    assertThat(query.metric("containersRead") + query.metric("containersSkipped"))
        .isEqualTo(files.containers());
  }

  private static long rowsOut(QueryAssert query) {
    return scan(query).metrics().apply("numOutputRows").value();
  }

  private static BatchScanExec scan(QueryAssert query) {
    return Plans.nodes(query.plan())
        .filter(BatchScanExec.class::isInstance)
        .map(BatchScanExec.class::cast)
        .filter(node -> ((MolapScan) node.scan()).files().root().equals(files.root()))
        .findFirst()
        .orElseThrow();
  }
}
