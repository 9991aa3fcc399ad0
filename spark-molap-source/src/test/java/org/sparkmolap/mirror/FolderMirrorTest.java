package org.sparkmolap.mirror;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.DataFrameWriter;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sparkmolap.TestWarehouse;
import org.sparkmolap.testing.TestSpark;

/**
 * Neither Iceberg nor Delta is on this module's class path. The stock session writes behind the
 * mirror's back.
 */
class FolderMirrorTest {
  private static final String ROWS =
      "SELECT id, id %% 7 AS k, 'n' || id AS note, int(id %% 3) AS day FROM range(%d, %d, 1, 1)";
  private static final String MIRROR = "(mirror of ";

  private final TestWarehouse warehouse = new TestWarehouse();
  private final SparkSession stock = warehouse.stock();
  private final Path lake = TestSpark.newFolder();
  private final String path = lake.resolve("t").toString();
  private final String source = "parquet.`" + path + "`";

  @ParameterizedTest
  @ValueSource(strings = {"parquet", "orc"})
  void followsFilesThatComeGoAndAreReplaced(String format) throws IOException {
    String name = format + ".`" + path + "`";
    String query = "SELECT * FROM " + name + " WHERE day < 2";
    write(0, 90).format(format).save(path);
    mirror(name);
    assertThat(plan(query)).contains(MIRROR).doesNotContain("FileScan");

    write(90, 100).format(format).save(path);
    assertThat(plan(query)).contains(MIRROR, "FileScan");
    assertThat(refresh()).isEqualTo("behind extended 10");
    warehouse.sql("CALL system.rewrite_data_files('t')");
    assertThat(plan(query)).contains(MIRROR).doesNotContain("FileScan");

    stock
        .sql(ROWS.formatted(200, 206))
        .where("day = 1")
        .write()
        .format(format)
        .partitionBy("day")
        .mode("overwrite")
        .option("partitionOverwriteMode", "dynamic")
        .save(path);
    assertThat(plan(query)).doesNotContain(MIRROR);
    assertThat(refresh()).isEqualTo("behind extended 2");
    assertThat(plan(query)).contains(MIRROR).doesNotContain("FileScan");

    // One file takes another's rows under its own name.
    Path replaced = files("day=1").get(0);
    Files.copy(files("day=0").get(0), replaced, StandardCopyOption.REPLACE_EXISTING);
    Files.delete(replaced.resolveSibling("." + replaced.getFileName() + ".crc"));
    assertThat(plan(query)).doesNotContain(MIRROR);
    assertThat(refresh()).startsWith("behind extended");
    assertThat(plan(query)).contains(MIRROR);
    assertThat(refresh()).isEqualTo("fresh none 0");
    assertThat(warehouse.lines("CALL system.verify('t')"))
        .singleElement()
        .asString()
        .contains("ok");
  }

  @Test
  void aLayoutAndACubeServeQueriesOfTheSourcesAndFollowAWriteToThem() {
    write(0, 200).parquet(path);
    stock
        .sql("SELECT id, id * 2 AS size FROM range(7)")
        .write()
        .parquet(lake.resolve("kinds {*}").toString());
    assertThat(warehouse.sql("CALL system.mirror_namespace('parquet.`%s`', 'db')".formatted(lake)))
        .extracting(row -> row.getAs("rows"))
        .containsExactly(7L, 200L);
    warehouse.sql("ALTER TABLE `kinds {*}` RENAME TO kinds");
    warehouse.sql("ALTER TABLE kinds ADD PRIMARY KEY (id)");
    warehouse.sql("ALTER TABLE t ADD FOREIGN KEY (k) REFERENCES kinds (id)");
    warehouse.sql("CALL system.phi_partition('db', buckets => 2, placements => 'kinds')");
    warehouse.sql("CALL system.create_cube('t', 'c', array('k'), array('sum(id)'))");

    warehouse.refreshing().set("spark.sql.autoBroadcastJoinThreshold", "-1");
    warehouse
        .spark()
        .sql(ROWS.formatted(200, 210))
        .write()
        .mode("append")
        .partitionBy("day")
        .parquet(path);
    String join =
        "SELECT note, size FROM %s t JOIN parquet.`%s/kinds ?[*]?` u ON t.k = u.id"
            .formatted(source, lake);
    assertThat(plan(join))
        .contains("MolapBucketScan", MIRROR)
        .doesNotContain("Exchange", "FileScan");
    assertThat(plan("SELECT k, sum(id) FROM " + source + " GROUP BY k"))
        .contains("MolapCube c " + MIRROR);
    assertThat(
            plan(
                "SELECT id FROM %s o WHERE id > (SELECT avg(id) FROM %1$s i WHERE i.k = o.k) AND k IN (SELECT max(k) FROM %1$s)"
                    .formatted(source)))
        .doesNotContain("FileScan");
    assertThat(warehouse.spark().sql(join).inputFiles())
        .containsExactlyInAnyOrder(stock.sql(join).inputFiles());
    assertThat(warehouse.column("SELECT state FROM system.mirrors"))
        .containsExactly("fresh", "fresh");
  }

  @Test
  void aCatalogsTableIsFollowedThroughNewColumnsAndPartitions() {
    String table = "spark_catalog.default.listed";
    List<SparkSession> both = List.of(warehouse.refreshing().spark(), stock);
    Consumer<String> inBoth = sql -> both.forEach(spark -> spark.sql(sql.formatted(table)));
    inBoth.accept(
        "CREATE TABLE IF NOT EXISTS %s (id INT, code CHAR(3), day INT) USING parquet PARTITIONED BY (day) LOCATION '"
            + path
            + "'");
    mirror(table);
    warehouse.sql("INSERT INTO " + table + " VALUES (1, 'a', 1), (2, 'b', 2)");
    stock.sql("MSCK REPAIR TABLE " + table);
    assertThat(plan("SELECT * FROM " + table + " WHERE code = 'a'"))
        .contains(MIRROR)
        .doesNotContain("FileScan");

    stock.sql("SELECT 3 AS id, 'c' AS code, 'hidden' AS note").write().parquet(path + "/day=3");
    inBoth.accept("ALTER TABLE %s ADD IF NOT EXISTS PARTITION (day = 3)");
    assertThat(plan("SELECT * FROM " + table)).contains(MIRROR, "FileScan");
    assertThat(refresh()).isEqualTo("behind extended 1");

    // A file that is held has values in the new column.
    inBoth.accept("ALTER TABLE %s ADD COLUMN note STRING");
    assertThat(plan("SELECT * FROM " + table)).doesNotContain(MIRROR);
    assertThat(refresh()).isEqualTo("behind rebuilt 3");
    inBoth.accept("ALTER TABLE %s ADD COLUMN more STRING");
    assertThat(refresh()).isEqualTo("behind extended 0");
    assertThat(plan("SELECT * FROM " + table)).contains(MIRROR).doesNotContain("FileScan");
    inBoth.accept("DROP TABLE IF EXISTS %s");
    assertThat(warehouse.column("SELECT problem FROM system.mirrors").toString())
        .contains("cannot read it");
  }

  @Test
  void whatDependsOnTheFilesOrReadsThemOtherwiseReadsTheSource() {
    write(0, 30).parquet(path);
    mirror(source);
    for (String columns :
        List.of(
            "input_file_name()",
            "_metadata.file_size",
            "id, rand(1)",
            "monotonically_increasing_id()")) {
      assertThat(plan("SELECT " + columns + " FROM " + source)).doesNotContain(MIRROR);
    }
    assertThat(plan("SELECT id FROM " + source + " TABLESAMPLE (50 PERCENT) REPEATABLE (1)"))
        .doesNotContain(MIRROR);
    assertThat(plan("SELECT id FROM parquet.`" + path + "/day=1`")).doesNotContain(MIRROR);
    assertThat(planOf(reader -> reader.schema("note STRING, day INT"))).contains(MIRROR);
    assertThat(planOf(reader -> reader.schema("id BIGINT, day STRING"))).doesNotContain(MIRROR);
    assertThat(planOf(reader -> reader.option("datetimeRebaseMode", "LEGACY")))
        .doesNotContain(MIRROR);
    assertThat(planOf(reader -> reader.option("pathGlobFilter", "none*").schema("id BIGINT")))
        .doesNotContain(MIRROR);
    warehouse.sql("CACHE LAZY TABLE cached AS SELECT * FROM " + source);
    assertThat(warehouse.spark().table("cached").queryExecution().optimizedPlan().toString())
        .contains("InMemoryRelation", "FileScan")
        .doesNotContain(MIRROR);
    warehouse.sql("UNCACHE TABLE cached");
    warehouse.set("spark.molap.mirror.enabled", "false");
    assertThat(plan("SELECT id FROM " + source)).doesNotContain(MIRROR);
  }

  @Test
  void refusesWritesAndASecondMirrorAndEndsWithItsTable() {
    write(0, 30).parquet(path);
    mirror(source);
    for (String write :
        List.of(
            "INSERT INTO t SELECT * FROM t",
            "DELETE FROM t WHERE id = 1",
            "TRUNCATE TABLE t",
            "UPDATE t SET k = 1",
            "ALTER TABLE t DROP COLUMN k",
            "CREATE OR REPLACE TABLE t AS SELECT 1 AS id")) {
      warehouse.assertFails(write, "it is a mirror of parquet.", path);
    }
    assertThatThrownBy(
            () ->
                stock
                    .sql(ROWS.formatted(0, 1))
                    .write()
                    .format("molap")
                    .mode("append")
                    .save(warehouse.table("t").folder().toString()))
        .hasMessageContaining("it is a mirror");
    warehouse.assertFails("CALL system.mirror('" + source + "', 'u')", "db.t mirrors it already");
    warehouse.assertFails("CALL system.mirror('t', 'u')", "Name such a table");
    warehouse.assertFails(
        "CALL system.mirror('parquet.`" + path + "/day=1`', 'u', array('none'))", "none");
    warehouse.sql("DROP TABLE t");
    assertThat(plan("SELECT * FROM " + source)).doesNotContain(MIRROR);
    assertThat(warehouse.folder().resolve("_mirrors")).doesNotExist();
  }

  private DataFrameWriter<Row> write(int from, int to) {
    return stock.sql(ROWS.formatted(from, to)).write().mode("append").partitionBy("day");
  }

  private void mirror(String name) {
    warehouse.sql("CALL system.mirror('" + name + "', 't')");
  }

  private String refresh() {
    Row row = warehouse.sql("CALL system.refresh('db')").get(0);
    assertThat(row.<String>getAs("problem")).isNull();
    return row.get(2) + " " + row.get(3) + " " + row.get(4);
  }

  /** Compares the answers too. */
  private String plan(String query) {
    return warehouse.assertThatQuery(query).matchesStockSpark().plan().toString();
  }

  private String planOf(UnaryOperator<DataFrameReader> options) {
    List.of(warehouse.spark(), stock)
        .forEach(spark -> options.apply(spark.read()).parquet(path).createOrReplaceTempView("v"));
    return plan("SELECT * FROM v");
  }

  private List<Path> files(String partition) throws IOException {
    try (Stream<Path> all = Files.list(Path.of(path, partition))) {
      return all.filter(file -> file.getFileName().toString().startsWith("part")).sorted().toList();
    }
  }
}
