package org.sparkmolap.catalog;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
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
