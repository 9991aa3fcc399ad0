package org.sparkmolap.catalog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.DataFrameWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;
import org.sparkmolap.testing.TestSpark;

/** All of this runs without the catalog and the extension. */
class MolapSourceTest {
  private final SparkSession spark = TestSpark.stock();
  private final String path = TestSpark.newFolder() + "/a b%20{c}[d]*:#?";

  @Test
  void hasAllFourSaveModes() {
    writer("SELECT 1 AS a").save(path);
    assertThatThrownBy(() -> writer("SELECT 2 AS a").save(path)).hasMessageContaining("exists");
    writer("SELECT 3 AS a").mode("ignore").save(path);
    writer("SELECT 4 AS a").mode("append").save(path);
    assertThat(rows(reader().load(path))).containsExactly("[1]", "[4]");
    writer("SELECT 5 AS a").mode("overwrite").save(path);
    assertThat(rows(reader().load(path))).containsExactly("[5]");
    assertThat(rows(reader().option("versionAsOf", 2).load(path))).containsExactly("[1]", "[4]");
    assertThat(rows(reader().option("timestampAsOf", "2999-01-01").load(path))).hasSize(1);
    assertThat(spark.catalog().listTables().where("isTemporary").count()).isZero();
  }

  @Test
  void anAppendMatchesColumnsByNameAsTheCaseSettingSays() {
    writer("SELECT 1L AS a, 'x' AS b").mode("append").save(path);
    writer("SELECT CAST(NULL AS STRING) AS B, 2 AS A").mode("append").save(path);
    assertThat(rows(reader().load(path))).containsExactly("[1,x]", "[2,null]");
    assertThatThrownBy(() -> writer("SELECT 1 AS a, 'x' AS c").mode("append").save(path))
        .hasMessageContaining("`c`");
    spark.conf().set("spark.sql.caseSensitive", true);
    assertThatThrownBy(() -> writer("SELECT 3 AS A, 'y' AS b").mode("append").save(path))
        .hasMessageContaining("`A`");
  }

  @Test
  void anOverwriteMayBringOtherColumns() {
    writer("SELECT 1 AS a, 2 AS b").clusterBy("a", "b").option("packing", "cube").save(path);
    writer("SELECT 'x' AS b, INTERVAL 1 DAY AS `c d.``e`").mode("overwrite").save(path);
    assertThat(rows(reader().load(path))).containsExactly("[x,PT24H]");
    assertThat(current().dimensions()).containsExactly("b");
    assertThat(current().properties()).containsOnlyKeys("packing");
  }

  @Test
  void refusesBadInputAndLeavesNoFolder() {
    assertThatThrownBy(() -> writer("SELECT 1 AS a").option("dimensions", "b").save(path))
        .hasMessageContainingAll("'b'", "Choose from: a");
    assertThatThrownBy(() -> writer("SELECT array(1) AS a, 2 AS b").partitionBy("a").save(path))
        .hasMessageContaining("not atomic");
    assertThatThrownBy(() -> writer("SELECT 1 AS a, 2 AS A").save(path))
        .hasMessageContaining("COLUMN_ALREADY_EXISTS");
    assertThatThrownBy(() -> reader().load(path)).hasMessageContaining("no molap table");
    assertThatThrownBy(() -> reader().load()).hasMessageContaining("one path");
    assertThat(Path.of(path)).doesNotExist();
  }

  @Test
  void doesNotAdoptAFolderOfOtherData() throws IOException {
    Files.writeString(Files.createDirectories(Path.of(path, "data")).resolve("my.csv"), "1");
    assertThatThrownBy(() -> writer("SELECT 1 AS a").save(path)).hasMessageContaining("my.csv");
  }

  @Test
  void aViewOfAPathSeesItsOwnWrites() {
    writer("SELECT * FROM range(3)").save(path);
    spark.sql("CREATE TEMP VIEW v USING molap OPTIONS (path '" + path + "')");
    spark.sql("INSERT INTO v VALUES (7)");
    spark.sql("DELETE FROM v WHERE id < 2");
    assertThat(rows(spark.table("v"))).containsExactly("[2]", "[7]");
  }

  @Test
  void aQueryReadsOneSnapshotHoweverManyLoadsItHas() {
    writer("SELECT 1 AS a").save(path);
    reader().load(path).createOrReplaceTempView("early");
    writer("SELECT 2 AS a").mode("append").save(path);
    reader().load(path).createOrReplaceTempView("late");
    reader().option("versionAsOf", 1).load(path).createOrReplaceTempView("past");
    Dataset<Row> sums =
        spark.sql("SELECT sum(a), (SELECT sum(a) FROM late), (SELECT sum(a) FROM past) FROM early");
    writer("SELECT 4 AS a").mode("append").save(path);
    sums.queryExecution().executedPlan();
    writer("SELECT 8 AS a").mode("append").save(path);
    assertThat(rows(sums)).containsExactly("[7,7,1]");
  }

  @Test
  void aLoadWhoseColumnsHaveChangedIsRefused() {
    spark.sql("CREATE TEMP VIEW unwritten (a DOUBLE) USING molap OPTIONS (path '" + path + "')");
    writer("SELECT 1 AS a").save(path);
    reader().load(path).createOrReplaceTempView("loaded");
    writer("SELECT 2L AS a").mode("overwrite").save(path);
    for (String view : List.of("unwritten", "loaded")) {
      for (String statement : List.of("SELECT * FROM %s", "INSERT INTO %s VALUES (3)")) {
        assertThatThrownBy(() -> spark.sql(statement.formatted(view)).collect())
            .hasMessageContainingAll("columns have changed", "Load it again");
      }
    }
  }

  @Test
  void sparksOwnCatalogCanHoldAMolapTable() {
    String location = TestSpark.newFolder() + "/t";
    spark.sql("CREATE TABLE molap_external (a INT) USING molap LOCATION '" + location + "'");
    try {
      assertThat(rows(spark.table("molap_external"))).isEmpty();
      spark.sql("INSERT INTO molap_external VALUES (1)");
      writer("SELECT 2 AS a").mode("append").save(location);
      assertThat(rows(spark.table("molap_external"))).containsExactly("[1]", "[2]");
      writer("SELECT 3 AS a").saveAsTable("molap_managed");
      assertThat(rows(spark.table("molap_managed"))).containsExactly("[3]");
    } finally {
      spark.sql("DROP TABLE molap_external");
      spark.sql("DROP TABLE IF EXISTS molap_managed");
    }
  }

  private DataFrameWriter<Row> writer(String query) {
    return spark.sql(query).write().format("molap");
  }

  private DataFrameReader reader() {
    return spark.read().format("molap");
  }

  private Snapshot current() {
    return Table.at(path, spark.sparkContext().hadoopConfiguration()).current();
  }

  private static List<String> rows(Dataset<Row> rows) {
    return rows.collectAsList().stream().map(Row::toString).sorted().toList();
  }
}
