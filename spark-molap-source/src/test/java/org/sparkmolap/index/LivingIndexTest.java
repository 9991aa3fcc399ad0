package org.sparkmolap.index;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.sparkmolap.TestWarehouse;

class LivingIndexTest {
  private final TestWarehouse warehouse =
      new TestWarehouse()
          .refreshing()
          .create("city", "SELECT id, 'c' || (id % 5) AS name, 0 AS size FROM range(20)")
          .create("person", "SELECT id, array(id % 20, id % 7) AS cities FROM range(100)");

  @BeforeEach
  void createAnIndex() {
    warehouse.sql("ALTER TABLE city ADD CONSTRAINT pk_city PRIMARY KEY (id)");
    warehouse.sql("ALTER TABLE person ADD CONSTRAINT pk_person PRIMARY KEY (id)");
    warehouse.sql(
        "CALL molap.system.create_path_index('db.i', array('db.person.cities', 'db.city.name'), 2)");
  }

  @Test
  void answersAfterRowsMoveBetweenPaths() {
    List<Runnable> changes =
        List.of(
            () -> warehouse.update("city", "name", "'c1'", "id IN (2, 10)"),
            () -> warehouse.update("person", "cities", "array(4L)", "id % 3 = 0"),
            () -> warehouse.update("city", "id", "id + 2", "id = 18"),
            () -> warehouse.update("city", "size", "1", "true"),
            // Nothing enforces the key, and one of two rows with the same entry stays.
            () -> warehouse.append("city", "VALUES (1, 'c1', 7)").delete("city", "size = 7"),
            () -> warehouse.delete("city", "id = 6").delete("person", "id < 10"));
    for (Runnable change : changes) {
      change.run();
      assertFromIndex("name");
    }
    assertThat(warehouse.column("SELECT max(files) <= 6 FROM city.indexes")).containsExactly(true);
    warehouse.sql("CALL molap.system.reorganize_index('db.i')");
    assertThat(warehouse.column("SELECT max(files) FROM city.indexes")).containsExactly(2);
    assertFromIndex("name");
  }

  @Test
  void followsARenamedColumnAndNotANewOneOfItsName() {
    warehouse.change(
        "city",
        "ALTER TABLE city RENAME COLUMN name TO title",
        "SELECT id, name AS title, size FROM city");
    warehouse
        .change(
            "city",
            "ALTER TABLE city ADD COLUMN name STRING",
            "SELECT *, string(NULL) AS name FROM city")
        .update("city", "title", "'c1'", "id = 3");
    assertFromIndex("title");
    warehouse.sql("ALTER TABLE city DROP COLUMN title");
    warehouse.sql("ALTER TABLE city ADD COLUMN title STRING");
    assertThat(warehouse.states()).containsExactly("invalid");
    assertThat(warehouse.sql("SELECT * FROM molap_path_lookup('molap.db.i', array('c1'))"))
        .isEmpty();
  }

  private void assertFromIndex(String column) {
    assertThat(warehouse.states()).containsExactly("fresh");
    String joined =
        "SELECT DISTINCT p.id FROM person p JOIN city c ON array_contains(cities, c.id) WHERE c."
            + column
            + " = 'c1'";
    warehouse
        .assertThatQuery(
            spark ->
                spark.sql(
                    spark == warehouse.stock()
                        ? joined
                        : "SELECT * FROM molap_path_lookup('molap.db.i', array('c1'))"))
        .matchesStockSpark()
        .hasNode("MolapPathLookup")
        .hasNoNode("BatchScan");
  }
}
