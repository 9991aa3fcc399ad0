package org.sparkmolap.catalog;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.sparkmolap.TestWarehouse;

class ColumnChangesTest {
  private final TestWarehouse warehouse = new TestWarehouse();

  @Test
  void aColumnKeepsItsValuesUnderAnyNameAndADroppedOneNeverReturns() {
    warehouse.sql("CREATE TABLE t CLUSTER BY (a, b) AS SELECT 1 AS a, 2 AS b, 3 AS c");
    warehouse.sql("ALTER TABLE t RENAME COLUMN a TO `x.y ``z`");
    warehouse.sql("ALTER TABLE t RENAME COLUMN c TO a");
    warehouse.sql("ALTER TABLE t DROP COLUMN b");
    warehouse.sql("ALTER TABLE t ADD COLUMN b INT FIRST");
    warehouse.sql("INSERT INTO t VALUES (4, 5, 6)");
    assertThat(rows("t")).containsExactlyInAnyOrder("[null,1,3]", "[4,5,6]");
    assertThat(rows("t WHERE b IS NULL AND a = 3 AND `x.y ``z` = 1")).hasSize(1);
    assertThat(rows("t VERSION AS OF 1")).containsExactly("[1,2,3]");
    assertThat(warehouse.table("t").current().dimensions()).containsExactly("x.y `z");
  }

  @Test
  void changesNestedFields() {
    warehouse.sql("CREATE TABLE t AS SELECT named_struct('p', 1, 'q', 2) AS s");
    warehouse.sql("ALTER TABLE t DROP COLUMN s.p");
    warehouse.sql("ALTER TABLE t RENAME COLUMN s.q TO p");
    warehouse.sql("ALTER TABLE t ADD COLUMN s.q STRING");
    assertThat(rows("t WHERE s.p = 2")).containsExactly("[[2,null]]");
  }

  @Test
  void aMapsKeysStayDistinct() {
    warehouse.sql("CREATE TABLE t (m MAP<STRUCT<p: INT, q: INT>, STRUCT<x: INT, y: INT>>)");
    warehouse.sql("INSERT INTO t SELECT map(struct(1, 1), struct(2, 3), struct(1, 2), NULL)");
    warehouse.assertFails("ALTER TABLE t DROP COLUMN m.key.q", "m.key.q", "one key twice");
    warehouse.sql("ALTER TABLE t DROP COLUMN m.value.x");
    assertThat(warehouse.column("SELECT m[named_struct('p', 1, 'q', 1)].y FROM t"))
        .containsExactly(3);
  }

  @Test
  void widensOnlyWhereTheStoredValuesCanBeRead() {
    warehouse.sql("CREATE TABLE t AS SELECT -7 AS i, 1.5 AS d");
    warehouse.sql("ALTER TABLE t ALTER COLUMN i TYPE BIGINT");
    warehouse.sql("ALTER TABLE t ALTER COLUMN d TYPE DECIMAL(18, 1)");
    warehouse.sql("INSERT INTO t VALUES (5000000000, 12345678901.5)");
    assertThat(rows("t WHERE i < 0 AND d = 1.5")).containsExactly("[-7,1.5]");
    warehouse.assertFails("ALTER TABLE t ALTER COLUMN i TYPE STRING", "i", "STRING");
    warehouse.assertFails("ALTER TABLE t ALTER COLUMN d TYPE DECIMAL(30, 1)", "DECIMAL(30,1)");
    warehouse.assertFails("ALTER TABLE t ADD COLUMN n INT NOT NULL", "NOT NULL");
    warehouse.assertFails("ALTER TABLE t ADD COLUMN n INTERVAL", "n");
    warehouse.assertFails("ALTER TABLE t DROP COLUMNS i, d", "no columns");
  }

  @Test
  void charIsPaddedAndVarcharIsBounded() {
    warehouse.sql("CREATE TABLE t (c CHAR(3), v VARCHAR(2), s STRUCT<k: CHAR(2)>) CLUSTER BY (c)");
    warehouse.sql("INSERT INTO t VALUES ('a', 'bb', struct('k'))");
    assertThat(rows("t WHERE c = 'a' AND c IN ('a ')")).containsExactly("[a  ,bb,[k ]]");
    warehouse.assertFails("INSERT INTO t VALUES ('a', 'bbb', NULL)", "EXCEED_LIMIT_LENGTH");
    warehouse.sql("ALTER TABLE t ALTER COLUMN v TYPE VARCHAR(3)");
    warehouse.sql("ALTER TABLE t RENAME COLUMN s.k TO m");
    warehouse.sql("ALTER TABLE t ADD COLUMN w CHAR(2)");
    warehouse.sql("INSERT INTO t VALUES ('b', 'bbb', struct('m'), 'w')");
    assertThat(warehouse.sql("DESCRIBE t").toString())
        .contains("[c,char(3),", "[v,varchar(3),", "[s,struct<m:char(2)>,", "[w,char(2),");
    assertThat(rows("t")).containsExactlyInAnyOrder("[a  ,bb,[k ],null]", "[b  ,bbb,[m ],w ]");
    warehouse.sql("DELETE FROM t WHERE c = 'a'");
    warehouse.sql("INSERT INTO t REPLACE WHERE c = 'b' VALUES ('c', 'c', NULL, NULL)");
    assertThat(rows("t")).containsExactly("[c  ,c,null,null]");
    warehouse.sql("DELETE FROM t");
    assertThat(rows("t")).isEmpty();
  }

  @Test
  void notNullIsEnforcedUntilItIsDropped() {
    warehouse.sql("CREATE TABLE t (a INT NOT NULL COMMENT 'note')");
    warehouse.assertFails("INSERT INTO t VALUES (NULL)", "NOT_NULL");
    warehouse.sql("ALTER TABLE t ALTER COLUMN a DROP NOT NULL");
    warehouse.sql("INSERT INTO t VALUES (NULL)");
    assertThat(rows("t")).containsExactly("[null]");
    assertThat(warehouse.spark().table("t").schema().json())
        .contains("note")
        .doesNotContain("molap");
  }

  private List<String> rows(String from) {
    return warehouse.sql("SELECT * FROM " + from).stream().map(Row::toString).toList();
  }
}
