package org.sparkmolap.catalog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sparkmolap.TestWarehouse;
import org.sparkmolap.table.Table;
import org.sparkmolap.testing.Warnings;

/** Statements do all that they say, or fail. */
class StatementsTest {
  private static final TestWarehouse WAREHOUSE = new TestWarehouse();

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT id, price * 2 AS price FROM priced",
        "SELECT price AS id, id AS price FROM priced",
        "SELECT price FROM priced",
        "SELECT * FROM priced WHERE id = 1",
        "SELECT * FROM priced LIMIT 1",
        "SELECT max(price) AS price FROM priced"
      })
  void aDeleteThroughComputedRowsChangesNothing(String query) {
    WAREHOUSE.sql(
        "CREATE TABLE IF NOT EXISTS priced USING molap AS SELECT * FROM VALUES (1, 10), (2, 20), (3, 30) v(id, price)");
    WAREHOUSE.spark().sql(query).createOrReplaceTempView("v");

    WAREHOUSE.assertFails(
        "WITH w AS (" + query + ") DELETE FROM w WHERE price > 2", "Name the table itself");
    assertThatThrownBy(() -> WAREHOUSE.sql("DELETE FROM v WHERE price > 2"))
        .isInstanceOf(Exception.class);
    assertThat(WAREHOUSE.table("priced").current().version()).isOne();
  }

  @Test
  void aDeleteThroughAnotherNameForTheTableWorks() {
    WAREHOUSE.sql("CREATE TABLE named (id INT, c CHAR(2)) USING molap");
    WAREHOUSE.sql("INSERT INTO named VALUES (1, 'a'), (2, 'b'), (3, 'c')");

    WAREHOUSE.sql("WITH w AS (SELECT * FROM named) DELETE FROM w WHERE c = 'a'");
    WAREHOUSE.sql("WITH k AS (SELECT 2 AS id) DELETE FROM named WHERE id IN (SELECT id FROM k)");

    assertThat(WAREHOUSE.lines("SELECT * FROM named")).containsExactly("(3, 'c ')");
  }

  @Test
  void defaultsWorkAsInParquet() {
    for (String statement :
        List.of(
            "CREATE TABLE d (id INT, n INT DEFAULT 4, s VARCHAR(3) DEFAULT 'x') USING %s",
            "INSERT INTO d (id) VALUES (1)",
            "ALTER TABLE d ALTER COLUMN n SET DEFAULT 5",
            "ALTER TABLE d ADD COLUMN later INT",
            "INSERT INTO d VALUES (2, DEFAULT, NULL, 0), (3, NULL, DEFAULT, DEFAULT)",
            "CREATE TABLE copy USING %s AS SELECT * FROM d",
            "ALTER TABLE copy ADD COLUMN more INT",
            "INSERT INTO copy (id) VALUES (4)",
            "ALTER TABLE copy ALTER COLUMN n DROP DEFAULT",
            "INSERT INTO copy (id) VALUES (5)")) {
      WAREHOUSE.sql(statement.replace("%s", "molap"));
      WAREHOUSE.stock().sql(statement.replace("%s", "parquet"));
    }

    WAREHOUSE.assertThatQuery("SELECT * FROM copy").matchesStockSpark();
    WAREHOUSE.assertFails(
        "ALTER TABLE d ADD COLUMN old INT DEFAULT 1", "would have NULL in old", "SET DEFAULT");
  }

  @Test
  void aNestedVarcharWidens() {
    WAREHOUSE.sql(
        "CREATE TABLE n (s STRUCT<a: VARCHAR(2), b: VARCHAR(2)>, l ARRAY<VARCHAR(2)>) USING molap");
    WAREHOUSE.sql("INSERT INTO n VALUES (struct('ab', 'ab'), array('ab'))");

    WAREHOUSE.sql("ALTER TABLE n ALTER COLUMN S.a TYPE VARCHAR(4)");
    WAREHOUSE.sql("ALTER TABLE n ALTER COLUMN s.b TYPE STRING");
    WAREHOUSE.sql("ALTER TABLE n ALTER COLUMN l.element TYPE VARCHAR(3)");
    WAREHOUSE.sql("INSERT INTO n VALUES (struct('abcd', 'abcdefg'), array('abc'))");

    assertThat(WAREHOUSE.lines("SELECT * FROM n"))
        .containsExactlyInAnyOrder("(('ab', 'ab'), ['ab'])", "(('abcd', 'abcdefg'), ['abc'])");
    WAREHOUSE.assertFails(
        "INSERT INTO n VALUES (struct('abcde', ''), NULL)", "EXCEED_LIMIT_LENGTH");
    WAREHOUSE.assertFails(
        "ALTER TABLE n ALTER COLUMN s.a TYPE VARCHAR(1)", "NOT_SUPPORTED_CHANGE_COLUMN");
  }

  @Test
  void anUnknownFunctionGetsSparksError() {
    WAREHOUSE.assertFails("SELECT summ(1)", "UNRESOLVED_ROUTINE", "summ");
    assertThat(WAREHOUSE.column("SHOW FUNCTIONS LIKE 'sum'")).containsExactly("sum");
  }

  @Test
  void anotherFormatIsRefused() {
    WAREHOUSE.assertFails("CREATE TABLE hive (id INT) STORED AS ORC", "Write USING molap");
  }

  @Test
  void alterInSparksCatalogReachesTheTable() {
    String name = "spark_catalog.default.listed";
    WAREHOUSE.sql("CREATE TABLE " + name + " (id INT, x INT) USING molap");
    WAREHOUSE.sql("ALTER TABLE " + name + " RENAME COLUMN x TO old");
    WAREHOUSE.sql("INSERT INTO " + name + " VALUES (1, 2)");
    WAREHOUSE.sql("ALTER TABLE " + name + " ADD COLUMN y INT");
    WAREHOUSE.sql("ALTER TABLE " + name + " DROP COLUMN old");
    WAREHOUSE.sql("ALTER TABLE " + name + " CLUSTER BY (y)");
    WAREHOUSE.sql("INSERT INTO " + name + " VALUES (3, 4)");

    List<String> warnings =
        Warnings.during(
            () ->
                assertThat(WAREHOUSE.lines("SELECT * FROM " + name))
                    .containsExactlyInAnyOrder("(1, null)", "(3, 4)"));
    assertThat(warnings).isEmpty();
    assertThat(WAREHOUSE.lines("SHOW TBLPROPERTIES " + name + " ('dimensions')"))
        .containsExactly("('dimensions', 'y')");
    WAREHOUSE.assertFails(
        "ALTER TABLE " + name + " ADD CONSTRAINT pk PRIMARY KEY (id)",
        "does not support table constraint");
    WAREHOUSE.assertFails(
        "CREATE TABLE " + name + "2 (id INT) USING molap CLUSTERED BY (id) INTO 2 BUCKETS",
        "Cannot partition");
  }

  @Test
  void aPartitionedTableInSparksCatalogTakesRowsAndColumns() {
    for (String statement :
        List.of(
            "CREATE TABLE spark_catalog.default.parts (id INT, day STRING) USING %s PARTITIONED BY (day)",
            "INSERT INTO spark_catalog.default.parts VALUES (1, 'a')",
            "ALTER TABLE spark_catalog.default.parts ADD COLUMNS (x INT, y INT)",
            "INSERT OVERWRITE spark_catalog.default.parts PARTITION (day = 'b') VALUES (2, 3, 4)")) {
      WAREHOUSE.sql(statement.replace("%s", "molap"));
      WAREHOUSE.stock().sql(statement.replace("%s", "parquet"));
    }
    assertThatThrownBy(
            () ->
                WAREHOUSE.sql("ALTER TABLE spark_catalog.default.parts ADD COLUMN z INT AFTER day"))
        .hasStackTraceContaining("at the end");

    WAREHOUSE.assertThatQuery("SELECT * FROM spark_catalog.default.parts").matchesStockSpark();
  }

  @Test
  void withoutTheExtensionAnAlterThatMissedTheTableIsReported() {
    WAREHOUSE.stock().sql("CREATE TABLE missed USING molap AS SELECT 1 AS id");
    WAREHOUSE.stock().sql("ALTER TABLE missed ADD COLUMN y INT");

    assertThat(Warnings.during(() -> WAREHOUSE.stock().table("missed").count()))
        .anyMatch(warning -> warning.contains("only in a session with MolapExtensions"));
  }

  @Test
  void aReplacementKeepsTheKeysThatStillFit() {
    WAREHOUSE.sql("CREATE TABLE parent (id INT, CONSTRAINT pk PRIMARY KEY (id)) USING molap");
    WAREHOUSE.sql(
        "CREATE TABLE child (id INT, p INT, CONSTRAINT pk PRIMARY KEY (id), CONSTRAINT fk FOREIGN KEY (p) REFERENCES parent (id)) USING molap");
    Table child = WAREHOUSE.table("child");

    List<String> none =
        Warnings.during(
            () -> {
              WAREHOUSE.sql(
                  "CREATE OR REPLACE TABLE child USING molap AS SELECT 1L AS p, 1 AS id, 1 AS more");
              WAREHOUSE
                  .spark()
                  .sql("SELECT 1 AS id, 1 AS p")
                  .write()
                  .mode("overwrite")
                  .saveAsTable("child");
              WAREHOUSE
                  .spark()
                  .sql("SELECT 1 AS id, 1 AS p, 1 AS x")
                  .write()
                  .format("molap")
                  .mode("overwrite")
                  .save(child.folder().toString());
            });
    assertThat(none).isEmpty();
    assertThat(Keys.names(child.current().definition())).containsExactly("pk", "fk");

    List<String> warnings =
        Warnings.during(
            () ->
                WAREHOUSE.sql(
                    "CREATE OR REPLACE TABLE child USING molap AS SELECT 1 AS id, 'one' AS p"));
    assertThat(warnings)
        .singleElement()
        .asString()
        .contains("db.child dropped its constraints [fk]");
    assertThat(Keys.names(child.current().definition())).containsExactly("pk");
  }
}
