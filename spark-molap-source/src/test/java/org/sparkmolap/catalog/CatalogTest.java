package org.sparkmolap.catalog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.QueryPlanningTracker;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Test;
import org.sparkmolap.MolapCatalog;
import org.sparkmolap.MolapExtensions;
import org.sparkmolap.TestWarehouse;
import org.sparkmolap.table.PinnedTable;
import org.sparkmolap.testing.TestSpark;
import scala.Option;

class CatalogTest {
  private final TestWarehouse warehouse = new TestWarehouse();

  @Test
  void createsInsertsOverwritesAndTruncates() {
    warehouse.create("t", "SELECT id, id % 7 AS k FROM range(100)", "dimensions", "k");
    warehouse.append("t", "SELECT 500, 1");
    warehouse.assertThatQuery("SELECT * FROM t").matchesStockSpark();
    warehouse.sql("INSERT OVERWRITE t SELECT id, k FROM t WHERE id > 98");
    assertThat(ids("t")).containsExactly(99L, 500L);
    warehouse.sql("TRUNCATE TABLE t");
    assertThat(ids("t")).isEmpty();
    assertThat(warehouse.column("SELECT operation FROM t.history"))
        .containsExactly("create", "append", "overwrite", "delete");
  }

  @Test
  void theThreeSettingsSufficeOnARunningContext() {
    SparkSession spark =
        SparkSession.builder()
            .sparkContext(TestSpark.context())
            .config("spark.sql.extensions", MolapExtensions.class.getName())
            .config("spark.sql.catalog.other", MolapCatalog.class.getName())
            .config("spark.sql.catalog.other.warehouse", TestSpark.newFolder().toString())
            .create();
    spark.sql("CREATE TABLE other.shop.t AS SELECT * FROM range(5)");
    spark.sql("DELETE FROM other.shop.t WHERE id = 4");
    assertThat(spark.table("other.shop.t").count()).isEqualTo(4);
  }

  @Test
  void aCatalogWithoutAWarehouseSaysWhatToSet() {
    SparkSession spark = TestSpark.stock();
    spark.conf().set("spark.sql.catalog.bare", MolapCatalog.class.getName());
    assertThatThrownBy(() -> spark.sql("SHOW TABLES IN bare.db"))
        .hasMessageContaining("spark.sql.catalog.bare.warehouse");
  }

  @Test
  void readsFilesByPathWhileMolapIsTheCurrentCatalog() {
    Path path = TestSpark.newFolder().resolve("x".repeat(200)).resolve("y".repeat(200));
    warehouse.stock().range(3).write().parquet(path.toString());
    warehouse.assertThatQuery("SELECT * FROM parquet.`" + path + "`").matchesStockSpark();
  }

  @Test
  void aRefusedOrFailedCreationLeavesNothing() throws IOException {
    String create = "CREATE TABLE fresh.t USING molap ";
    String rows = " AS SELECT id, array(id) AS tags FROM range(9)";
    warehouse.assertFails(
        create + "TBLPROPERTIES ('packing' = 'zigzag')" + rows, "zigzag", "hilbert");
    warehouse.assertFails(create + "OPTIONS ('container-size' = 'big')" + rows, "big", "256k");
    warehouse.assertFails(create + "TBLPROPERTIES ('dimensions' = 'nope')" + rows, "nope", "id");
    warehouse.assertFails(create + "CLUSTER BY (tags)" + rows, "tags", "id");
    warehouse.assertFails(create + "PARTITIONED BY (bucket(4, id))" + rows, "CLUSTER BY");
    warehouse.assertFails(create + "LOCATION '/elsewhere'" + rows, "LOCATION");
    warehouse.assertFails("CREATE TABLE fresh.t USING csv" + rows, "csv", "USING molap");
    warehouse.assertFails(create + "AS SELECT make_interval(1) AS span", "span");
    warehouse.assertFails(
        create + "AS SELECT assert_true(id < 8) IS NULL AS ok FROM range(9)", "not true");
    try (Stream<Path> left = Files.list(warehouse.folder())) {
      assertThat(left).containsExactly(warehouse.folder().resolve("db"));
    }
  }

  @Test
  void replacingKeepsTheHistoryAndAFailedReplacementTheTable() {
    warehouse.sql("CREATE TABLE t AS SELECT * FROM range(2)");
    warehouse.assertFails(
        "REPLACE TABLE t AS SELECT assert_true(id < 0) IS NULL AS ok FROM t", "not true");
    assertThat(ids("t")).containsExactly(0L, 1L);
    warehouse.sql("CREATE OR REPLACE TABLE t AS SELECT concat('n', id) AS id FROM t");
    assertThat(ids("t")).containsExactly("n0", "n1");
    assertThat(ids("t VERSION AS OF 1")).containsExactly(0L, 1L);
    warehouse.assertFails("REPLACE TABLE missing (a INT)", "missing");
    warehouse.assertFails("CREATE TABLE t (a INT)", "already exists");
  }

  @Test
  void clusterByIsTheDimensionsProperty() {
    warehouse.sql("CREATE TABLE t (a INT, `b,c` DATE, d INT) USING molap CLUSTER BY (`b,c`, A)");
    assertThat(warehouse.table("t").current().dimensions()).containsExactly("b,c", "a");
    assertThat(warehouse.sql("DESCRIBE EXTENDED t").toString()).contains("dimensions=`b,c`,a");
    warehouse.sql("ALTER TABLE t CLUSTER BY (d)");
    warehouse.sql("ALTER TABLE t SET TBLPROPERTIES ('Packing' = 'cube', 'note' = 'x')");
    warehouse.assertFails("ALTER TABLE t SET TBLPROPERTIES ('packing' = 'z')", "'z'", "d-order");

    String statement = warehouse.sql("SHOW CREATE TABLE t").get(0).getString(0);
    warehouse.sql("DROP TABLE t");
    warehouse.sql(statement);
    assertThat(warehouse.table("t").current().dimensions()).containsExactly("d");
    assertThat(warehouse.table("t").current().properties()).containsEntry("packing", "cube");
  }

  @Test
  void bothDataFrameWritersMatchColumnsByName() throws Exception {
    Dataset<Row> rows = warehouse.spark().sql("SELECT id, id % 2 AS k FROM range(4)");
    rows.write().format("molap").option("dimensions", "k").saveAsTable("t");
    assertThat(warehouse.table("t").current().dimensions()).containsExactly("k");
    warehouse.spark().sql("SELECT 1 AS K, 10 AS ID").writeTo("t").append();
    warehouse.spark().sql("SELECT 0 AS k, 20 AS id").write().mode("append").saveAsTable("t");
    assertThat(ids("t WHERE k = 1")).containsExactly(1L, 3L, 10L);
    rows.where("id = 2").writeTo("t").overwrite(functions.col("k").equalTo(0));
    assertThat(ids("t")).containsExactly(1L, 2L, 3L, 10L);
    rows.write().mode("overwrite").saveAsTable("t");
    assertThat(ids("t")).containsExactly(0L, 1L, 2L, 3L);
  }

  @Test
  void renamesAndDropsTablesAndNamespaces() {
    warehouse.sql("CREATE TABLE Old AS SELECT * FROM range(2)");
    warehouse.sql("CREATE TABLE taken (a INT)");
    warehouse.assertFails("ALTER TABLE old RENAME TO taken", "already exists");
    warehouse.sql("ALTER TABLE old RENAME TO young");
    warehouse.sql("CREATE NAMESPACE shop COMMENT 'goods'");
    warehouse.sql("ALTER TABLE young RENAME TO molap.shop.moved");
    assertThat(ids("shop.MOVED")).containsExactly(0L, 1L);
    assertThat(warehouse.sql("SHOW TABLES").toString()).isEqualTo("[[db,taken,false]]");
    assertThat(warehouse.sql("DESCRIBE NAMESPACE shop").toString()).contains("goods");
    assertThat(warehouse.column("SHOW NAMESPACES IN molap"))
        .containsExactly("db", "default", "shop");
    warehouse.assertFails("DROP NAMESPACE shop", "SCHEMA_NOT_EMPTY");
    warehouse.assertFails("CREATE NAMESPACE a.b", "one level");
    warehouse.sql("DROP NAMESPACE shop CASCADE");
    assertThat(warehouse.folder().resolve("shop")).doesNotExist();
  }

  @Test
  void noNameLeadsOutsideItsNamespace() {
    List<String> names = List.of("..", "../up", "/abs", "_phi", "a:b %41 é?#*[");
    for (String name : names) {
      warehouse.sql("CREATE TABLE `" + name + "` AS SELECT * FROM range(1)");
      assertThat(ids("`" + name + "`")).containsExactly(0L);
      assertThat(warehouse.table(name).folder().getParent().toUri().getPath())
          .isEqualTo(warehouse.folder().resolve("db").toString());
    }
    assertThat(warehouse.sql("SHOW TABLES").stream().map(row -> row.getString(1)))
        .containsExactlyInAnyOrderElementsOf(names);
    assertThat(warehouse.folder().resolve("db/_phi")).doesNotExist();
    warehouse.assertFails("CREATE TABLE " + "n".repeat(256) + " (a INT)", "255");
  }

  @Test
  void dropRemovesOnlyTheTablesOwnFiles() throws IOException {
    warehouse.sql("CREATE TABLE t AS SELECT * FROM range(2)");
    Path folder = warehouse.folder().resolve("db/t");
    Path notes = Files.writeString(folder.resolve("notes.txt"), "mine");
    Path outside = Files.writeString(TestSpark.newFolder().resolve("outside"), "mine");
    Files.createSymbolicLink(folder.resolve("data/link"), outside.getParent());
    warehouse.sql("DROP TABLE t PURGE");
    assertThat(outside).exists();
    try (Stream<Path> left = Files.list(folder)) {
      assertThat(left).containsExactly(notes);
    }
  }

  @Test
  void aQuerySeesOneSnapshotOfATable() {
    warehouse.sql("CREATE TABLE t AS SELECT * FROM range(2)");
    Dataset<Row> before = warehouse.spark().table("t");
    warehouse.sql("INSERT INTO t VALUES (7)");
    Dataset<Row> both = before.union(warehouse.spark().table("t")).groupBy("id").count();
    both.queryExecution().executedPlan();
    warehouse.sql("INSERT INTO t VALUES (8)");
    assertThat(both.collectAsList().stream().map(Row::toString))
        .containsExactlyInAnyOrder("[0,2]", "[1,2]", "[7,2]");
  }

  @Test
  void twoSpellingsOfANameShareASnapshot() {
    warehouse.sql("CREATE TABLE t AS SELECT * FROM range(2)");
    PinnedTable first = load("t");
    warehouse.sql("INSERT INTO t VALUES (7)");
    PinnedTable second = load("T");
    QueryPlanningTracker query = new QueryPlanningTracker(Option.empty());
    assertThat(QueryPlanningTracker.withTracker(query, first::snapshot))
        .isEqualTo(QueryPlanningTracker.withTracker(query, second::snapshot))
        .isNotEqualTo(second.snapshot());
  }

  @Test
  void racingCreationsAllSucceedWithIfNotExistsAndNoneReplacesAnother() throws Exception {
    ExecutorService writers = Executors.newFixedThreadPool(4);
    try {
      for (int round = 0; round < 8; round++) {
        String statement = "CREATE TABLE IF NOT EXISTS t" + round + " (a INT)";
        Callable<List<Row>> create = () -> warehouse.sql(statement);
        for (Future<?> result : writers.invokeAll(Collections.nCopies(4, create))) {
          result.get();
        }
        assertThat(warehouse.table("t" + round).current().version()).isEqualTo(1);
      }
    } finally {
      writers.shutdown();
    }
  }

  @Test
  void aCachedTableFollowsEveryKindOfChange() {
    warehouse.sql("CREATE TABLE t AS SELECT * FROM range(3)");
    warehouse.sql("CACHE TABLE t");
    warehouse.sql("INSERT INTO t VALUES (7)");
    warehouse.sql("DELETE FROM t WHERE id = 1");
    assertThat(ids("t")).containsExactly(0L, 2L, 7L);
    assertThat(warehouse.spark().catalog().isCached("t")).isTrue();
    warehouse.sql("CALL system.rollback_to_snapshot('t', 1)");
    assertThat(ids("t")).containsExactly(0L, 1L, 2L);
    warehouse.sql("UNCACHE TABLE t");
  }

  @Test
  void travelsByVersionAndByTime() {
    warehouse.sql("CREATE TABLE t AS SELECT * FROM range(1)");
    for (int id = 1; id < 4; id++) {
      warehouse.sql("INSERT INTO t VALUES (" + id + ")");
    }
    List<Object> times =
        warehouse.column("SELECT CAST(committed_at AS STRING) FROM db.t.snapshots");
    for (int version = 1; version <= 4; version++) {
      assertThat(ids("t TIMESTAMP AS OF '" + times.get(version - 1) + "'")).hasSize(version);
    }
    assertThat(ids("t VERSION AS OF 2")).containsExactly(0L, 1L);
    assertThat(warehouse.spark().read().option("versionAsOf", 3).table("t").count()).isEqualTo(3);
    assertThat(warehouse.column("SELECT sum(record_count) FROM t.files VERSION AS OF 2"))
        .containsExactly(2L);
    warehouse.assertFails("SELECT * FROM t VERSION AS OF 9", "version 9", "1 to 4");
    warehouse.assertFails("SELECT * FROM t VERSION AS OF 'main'", "main", "whole number");
    warehouse.assertFails("SELECT * FROM t TIMESTAMP AS OF '2001-01-01'", "oldest snapshot");
  }

  @Test
  void filesAndContainersAddUpToTheTable() {
    warehouse.create(
        "t",
        "SELECT id, hash(id) AS h FROM range(5000)",
        "dimensions",
        "id",
        "container-size",
        "2k");
    String totals =
        "sum(record_count), min(int(lower_bounds.id)), max(int(upper_bounds.id)) FROM molap.db.t.";
    List<Row> files = warehouse.sql("SELECT sum(container_count), " + totals + "files");
    assertThat(warehouse.sql("SELECT count(*), " + totals + "containers")).isEqualTo(files);
    assertThat(files.get(0).getLong(0)).isGreaterThan(5);
    assertThat(files.get(0).toString()).endsWith(",5000,0,4999]");
  }

  private PinnedTable load(String name) {
    LogicalPlan plan = warehouse.spark().table(name).queryExecution().analyzed();
    return (PinnedTable) ((DataSourceV2Relation) plan.collectLeaves().head()).table();
  }

  private List<Object> ids(String from) {
    return warehouse.column("SELECT id FROM " + from + " ORDER BY id");
  }
}
