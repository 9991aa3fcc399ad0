package org.sparkmolap.catalog;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.sparkmolap.TestWarehouse;
import org.sparkmolap.table.DataVersion;
import org.sparkmolap.table.ForeignKey;
import org.sparkmolap.table.TableName;

class KeysTest {
  private static final String ADD = "ALTER TABLE child ADD CONSTRAINT fk FOREIGN KEY ";

  private final TestWarehouse warehouse = new TestWarehouse();

  @BeforeEach
  void createTables() {
    warehouse.sql(
        "CREATE TABLE parent (a BIGINT, b STRING, c INT, CONSTRAINT pk PRIMARY KEY (a, b))");
    warehouse.sql("CREATE TABLE child (x INT, y STRING, z ARRAY<INT>)");
  }

  @Test
  void storesAForeignKeyInItsParentsOrderAndSpelling() {
    DataVersion before = warehouse.table("child").current().dataVersion();
    warehouse.sql(ADD + "(Y, X) REFERENCES Parent (B, a)");
    assertThat(keys("child")).containsExactly(key("parent", "a"));
    assertThat(warehouse.table("child").current().dataVersion()).isEqualTo(before);
    assertThat(warehouse.sql("DESCRIBE EXTENDED child").toString())
        .contains("FOREIGN KEY (x, y) REFERENCES db.parent (a, b)");
  }

  @Test
  void aNewTableMayReferToItself() {
    warehouse.sql(
        "CREATE TABLE staff (boss INT REFERENCES molap.db.staff (id), id INT PRIMARY KEY)");
    warehouse.sql("ALTER TABLE staff RENAME COLUMN id TO number");
    warehouse.sql("ALTER TABLE staff RENAME TO people");
    assertThat(keys("people").get(0).parent()).isEqualTo(new TableName("db", "people"));
    assertThat(keys("people").get(0).parentColumns()).containsExactly("number");
  }

  @Test
  void refusesAWrongKeyAndNamesTheChoices() {
    warehouse.assertFails(ADD + "(x, q) REFERENCES parent (a, b)", "no column q", "x, y, z");
    warehouse.assertFails(ADD + "(x, y) REFERENCES parent (a, q)", "no column q", "a, b, c");
    warehouse.assertFails(ADD + "(x) REFERENCES parrot (a)", "db.parrot", "db.child, db.parent");
    warehouse.assertFails(ADD + "(x) REFERENCES parent (c)", "db.parent(c)", "db.parent(a, b)");
    warehouse.assertFails(ADD + "(x) REFERENCES parent (a, b)", "as many columns");
    warehouse.assertFails(ADD + "(y, x) REFERENCES parent (a, b)", "y is STRING", "BIGINT");
    warehouse.assertFails(ADD + "(x) REFERENCES child (x)", "no primary key");
    warehouse.assertFails(ADD + "(x) REFERENCES other.db.parent (a)", "not in catalog molap");
    warehouse.assertFails("ALTER TABLE child ADD PRIMARY KEY (z)", "ARRAY<INT>");
    warehouse.assertFails("ALTER TABLE child ADD PRIMARY KEY (x, X)", "twice");
    warehouse.assertFails("ALTER TABLE child ADD UNIQUE (x)", "not supported");
    warehouse.assertFails("ALTER TABLE parent ADD PRIMARY KEY (c)", "primary key pk");
    warehouse.assertFails("ALTER TABLE parent DROP CONSTRAINT pq", "pq", "are: pk");
    warehouse.assertFails("CREATE TABLE t (a INT REFERENCES parrot (a))", "db.parrot");
    assertThat(warehouse.table("t").exists()).isFalse();
    assertThat(warehouse.table("child").current().version()).isEqualTo(1);
  }

  @Test
  void keysFollowRenamesAndGuardTheirColumns() {
    warehouse.sql(ADD + "(x, y) REFERENCES parent (a, b)");
    warehouse.sql("ALTER TABLE parent RENAME COLUMN a TO first");
    warehouse.sql("ALTER TABLE parent RENAME TO elder");
    assertThat(keys("child")).containsExactly(key("elder", "first"));
    warehouse.assertFails("ALTER TABLE child DROP COLUMN x", "constraint fk");
    warehouse.assertFails("ALTER TABLE elder DROP CONSTRAINT pk", "fk of db.child", "CASCADE");
    warehouse.sql("ALTER TABLE elder DROP CONSTRAINT pk CASCADE");
    assertThat(keys("child")).isEmpty();
    assertThat(warehouse.table("elder").current().primaryKey()).isEmpty();
  }

  private List<ForeignKey> keys(String table) {
    return warehouse.table(table).current().foreignKeys();
  }

  private static ForeignKey key(String parent, String firstColumn) {
    return new ForeignKey(
        "fk", List.of("x", "y"), new TableName("db", parent), List.of(firstColumn, "b"), false);
  }
}
