package org.sparkmolap.cube;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sparkmolap.TestWarehouse;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.testing.Warnings;

class LivingCubeTest {
  private static final String EXACT = "'count(*)', 'sum(n)', 'avg(price)'";
  private static final String ALL =
      EXACT + ", 'min(n)', 'max(name)', 'sum(ratio)', 'approx_count_distinct(n)'";

  private final TestWarehouse warehouse =
      new TestWarehouse()
          .refreshing()
          .create(
              "t",
              "SELECT id, nullif(id % 4, 0) AS a, collate(if(id % 3 = 0, 'x', 'X'), 'UTF8_LCASE') AS b, nullif(id * 7 % 100, 7) AS n, CAST(id / 8 AS DECIMAL(9, 2)) AS price, 'n' || id AS name, id / 4 AS ratio FROM range(200)");

  @ParameterizedTest
  @ValueSource(strings = {EXACT, ALL})
  void answersAfterRowsMoveBetweenCells(String measures) {
    warehouse.sql(
        "CALL molap.system.create_cube('db.t', 'c', array('a', 'b'), array(%s))"
            .formatted(measures));
    List<Runnable> changes =
        List.of(
            () -> warehouse.update("t", "a", "9", "n < 10 OR name >= 'n98'"),
            () -> warehouse.delete("t", "a = 2 OR id = 50"),
            () -> warehouse.update("t", "n", "NULL", "a = 1"),
            () -> warehouse.update("t", "a", "1", "a IS NULL AND id > 150"),
            () -> warehouse.delete("t", "id > 5"));
    for (Runnable change : changes) {
      change.run();
      for (String where : List.of("true", "collate(b, 'UTF8_BINARY') = 'x'")) {
        assertFromCube(
            "SELECT a, %s FROM t WHERE %s GROUP BY ROLLUP(a)"
                .formatted(measures.replace("'", ""), where));
      }
    }
  }

  @Test
  void subtractsWithoutReadingTheTable() throws IOException {
    warehouse.sql(
        "CALL molap.system.create_cube('db.t', 'c', array('a'), array('sum(n)', 'min(n)'))");
    List<DataFile> old = warehouse.table("t").current().files().files();
    warehouse.append("t", "SELECT id, 1, 'x', 50, 1, '', 0 FROM range(300, 310)");
    warehouse.set("spark.molap.refresh.auto", "false").delete("t", "id = 305");
    for (DataFile file : old) {
      Files.delete(warehouse.folder().resolve("db/t").resolve(file.path()));
    }
    assertThat(warehouse.lines("CALL molap.system.refresh('db')"))
        .singleElement()
        .asString()
        .contains("extended");
    assertFromCube("SELECT a, sum(n), min(n) FROM t GROUP BY a");
  }

  @Test
  void aSumThatOverflowedComesBackWhenItsCauseGoes() {
    warehouse.sql("CALL molap.system.create_cube('db.t', 'c', array('a'), array('sum(n)'))");
    warehouse
        .append("t", "SELECT id, 1, 'x', 9223372036854775807, 1, '', 0 FROM range(300, 302)")
        .delete("t", "id >= 300");
    assertFromCube("SELECT a, sum(n) FROM t GROUP BY a");
  }

  @Test
  void followsColumnsByTheirIds() {
    warehouse.sql("CALL molap.system.create_cube('db.t', 'c', array('a'), array('sum(n)'))");
    warehouse.change(
        "t", "ALTER TABLE t DROP COLUMNS b, price, name, ratio", "SELECT id, a, n FROM t");
    warehouse.change("t", "ALTER TABLE t RENAME COLUMN n TO m", "SELECT id, a, n AS m FROM t");
    warehouse
        .change("t", "ALTER TABLE t RENAME COLUMN id TO n", "SELECT id AS n, a, m FROM t")
        .delete("t", "n < 9");
    assertFromCube("SELECT a, sum(m) FROM t GROUP BY a");
    warehouse.assertThatQuery("SELECT a, sum(n) FROM t GROUP BY a").matchesStockSpark();
    assertThat(Warnings.during(() -> warehouse.sql("ALTER TABLE t DROP COLUMN m")))
        .singleElement()
        .asString()
        .contains("has committed", "cube db.t.c");
    assertThat(warehouse.states()).containsExactly("invalid");
  }

  private void assertFromCube(String query) {
    assertThat(warehouse.assertThatQuery(query).matchesStockSpark().plan().toString())
        .contains("MolapCube")
        .doesNotContain("newer facts");
  }
}
