package org.sparkmolap.catalog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.types.DataTypes;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.sparkmolap.MolapCatalog;
import org.sparkmolap.TestWarehouse;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.testing.TestSpark;

class RowDeletionTest {
  private static final String ROWS =
      "SELECT id, nullif(id %% 5, 0) AS k, concat('s', id) AS s FROM range(%d, %d, 1, 1)";

  private final TestWarehouse warehouse = new TestWarehouse();

  @BeforeEach
  void createThreeFiles() {
    warehouse.create("t", ROWS.formatted(0, 30), "dimensions", "k");
    warehouse.append("t", ROWS.formatted(30, 60)).append("t", ROWS.formatted(60, 90));
  }

  @Test
  void rewritesOnlyTheFilesThatItTouches() {
    List<DataFile> before = files();
    warehouse.delete("t", "id < 35");
    assertThat(files()).hasSize(2).contains(before.get(2)).doesNotContain(before.get(1));
    warehouse.delete("t", "s = 's61x'");
    assertThat(warehouse.table("t").current().version()).isEqualTo(4);
    warehouse.assertThatQuery("SELECT * FROM t").matchesStockSpark();
  }

  @Test
  void takesAnyDeterministicConditionAndKeepsRowsWhereItIsNull() {
    warehouse.create("u", "SELECT * FROM VALUES (1L), (2L), (NULL) AS u(k)");
    for (String condition :
        List.of(
            "k > 3 AND id < 50",
            "hash(s) % 7 = 0 OR s RLIKE '^s.7$'",
            "k NOT IN (SELECT k FROM u)",
            "id > 70 AND EXISTS (SELECT 1 FROM u WHERE u.k = t.k)",
            "id > (SELECT avg(id) + 20 FROM t) AND current_timestamp() > '2020-01-01'")) {
      warehouse.delete("t", condition).assertThatQuery("SELECT * FROM t").matchesStockSpark();
    }
    warehouse.assertFails("DELETE FROM t WHERE rand() < 0.5", "NON_DETERMINISTIC");
  }

  @Test
  void aConditionThatFailsChangesNothing() {
    UDF1<Long, Boolean> failing =
        id -> {
          throw new IllegalStateException("broken");
        };
    warehouse.spark().udf().register("failing", failing, DataTypes.BooleanType);
    warehouse.assertFails("DELETE FROM t WHERE failing(id)", "broken");
    warehouse.assertThatQuery("SELECT * FROM t").matchesStockSpark();
  }

  @Test
  void overwritesByFilter() {
    DataFile untouched = files().get(0);
    warehouse.sql("INSERT INTO t REPLACE WHERE id >= 40 AND k IN (1, 2) VALUES (41, 1, 'new')");
    assertThat(files()).contains(untouched);
    assertThat(warehouse.column("SELECT s FROM t WHERE id >= 40 AND k < 3")).containsExactly("new");
    assertThat(warehouse.column("SELECT count(*) FROM t")).containsExactly(71L);
  }

  @Test
  void aViewOfAPathDeletesFromTheNewestRowsAndRefreshesItsCache() {
    String path = warehouse.table("t").folder().toString();
    warehouse.sql("CREATE TEMP VIEW v USING molap OPTIONS (path '" + path + "')");
    warehouse.sql("INSERT INTO t VALUES (100, 1, 'late')");
    warehouse.sql("CACHE TABLE v");
    warehouse.sql("DELETE FROM v WHERE id < (SELECT max(id) FROM v)");
    assertThat(warehouse.column("SELECT s FROM v")).containsExactly("late");
    warehouse.sql("UNCACHE TABLE v");
  }

  @Test
  void aViewThatChangesRowsIsNoTarget() {
    Dataset<Row> table = warehouse.spark().table("t");
    table.selectExpr("id", "k", "upper(s) AS s").createOrReplaceTempView("v");
    assertThatThrownBy(() -> warehouse.sql("DELETE FROM v WHERE id = 3"))
        .isInstanceOf(Exception.class);
    warehouse.assertThatQuery("SELECT * FROM t").matchesStockSpark();
  }

  /** These pass through Spark's connector predicates and back. */
  @Test
  void connectorConditionsKeepTheirMeaning() {
    warehouse.set("spark.sql.session.timeZone", "Asia/Kolkata");
    warehouse.create(
        "u",
        """
        SELECT id, CAST(element_at(array('NaN', '-0.0', '1', NULL), int(id % 4) + 1) AS DOUBLE) AS d,
          collate(if(id % 5 = 0, 'Ab', 'c_'), 'UTF8_LCASE') AS `a.b`, named_struct('f', nullif(id % 7, 0)) AS s,
          timestamp_seconds(id * 3600) AS at, concat('x', if(id % 3 = 0, '_', 'y'), id) AS w
        FROM range(0, 200, 1, 1)""");
    Dataset<Row> left = warehouse.stock().table("u");
    for (String condition :
        List.of(
            "(d = 0.0 AND id < 50) OR (d > 9 AND id > 150)",
            "`a.b` = 'aB' AND NOT (s.f <=> 1)",
            "s.f NOT IN (2, 3, 4, 5) AND at >= '1970-01-05 00:00:00'",
            "CAST(at AS DATE) = DATE '1970-01-03' OR startswith(w, 'x_1')")) {
      warehouse.sql("INSERT INTO u REPLACE WHERE " + condition + " SELECT * FROM u LIMIT 0");
      left = left.where("(" + condition + ") IS NOT TRUE");
    }
    warehouse
        .stock()
        .createDataFrame(left.collectAsList(), left.schema())
        .createOrReplaceTempView("u");
    warehouse.assertThatQuery("SELECT * FROM u").matchesStockSpark();
  }

  @Test
  void simpleConditionsNeedNoExtension() {
    SparkSession plain = TestSpark.stock();
    plain.conf().set("spark.sql.catalog.molap", MolapCatalog.class.getName());
    plain.conf().set("spark.sql.catalog.molap.warehouse", warehouse.folder().toString());
    plain.sql("DELETE FROM molap.db.t WHERE k <> 1 OR s LIKE 's8%'");
    assertThat(warehouse.column("SELECT count(*) FROM t")).containsExactly(32L);
  }

  private List<DataFile> files() {
    return warehouse.table("t").current().files().files();
  }
}
