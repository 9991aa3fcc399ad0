package org.sparkmolap.phi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.sparkmolap.TestWarehouse;

class LayoutTest {
  private static final String ALL_JOINED =
      "SELECT * FROM item i FULL JOIN orders o ON i.orders = o.id LEFT JOIN part p ON i.part = p.id"
          + " FULL JOIN customer c ON o.customer = c.id";

  @Test
  void aStaleTableIsReadTheOrdinaryWayUntilARefreshAddsItsRows() {
    TestWarehouse shop = Shop.laidOut();
    shop.append("item", "VALUES (1, 'p1999', 1), (2, 'p1999', 2)");

    assertThat(shop.lines("SELECT placement, role, is_current FROM db.item.placements"))
        .containsExactly("('customer', 'follows', false)");
    assertThat(shop.assertThatQuery(ALL_JOINED).matchesStockSpark().plan().toString())
        .doesNotContain("db.item placement");
    shop.assertThatQuery("SELECT * FROM orders o JOIN customer c ON o.customer = c.id")
        .matchesStockSpark()
        .hasNoShuffle();
    assertThat(
            shop.lines(
                    "CALL molap.system.explain_phi('SELECT * FROM item JOIN orders o ON orders = o.id')")
                .get(0))
        .contains("db.item has changed", "phi_partition");

    Map<String, Long> written = refresh(shop);
    assertThat(written)
        .containsEntry("item", 2L)
        .containsEntry("orders", 0L)
        .containsEntry("customer", 0L);
    assertThat(written.get("part")).isBetween(1L, 2L);
    shop.assertThatQuery(ALL_JOINED).matchesStockSpark().hasNoShuffle();
    assertThat(refresh(shop).values()).containsOnly(0L);
  }

  @Test
  void oldRowsMoveWhenTheirMissingParentArrives() {
    TestWarehouse shop = Shop.laidOut();
    shop.append("orders", "SELECT id, id % 50, 1 FROM range(400, 410)");
    shop.append("part", "SELECT 'p' || id, 9 FROM range(2000, 2100)");

    // Only 60 of the 1,260 items have no order.
    assertThat(refresh(shop).get("item")).isBetween(1L, 60L);
    shop.assertThatQuery(ALL_JOINED).matchesStockSpark().hasNoShuffle();
  }

  @Test
  void aDeleteMovesOnlyTheRowsThatItOrphans() {
    TestWarehouse shop = Shop.laidOut();
    shop.delete("orders", "total = 3");
    shop.assertThatQuery(ALL_JOINED).matchesStockSpark();

    assertThat(refresh(shop).get("item")).isBetween(1L, 1260L / 5);
    shop.assertThatQuery(ALL_JOINED).matchesStockSpark().hasNoShuffle();
    assertThat(
            shop.sql(
                "SELECT * FROM orders VERSION AS OF 1 o JOIN customer c ON o.customer = c.id AND total = 3"))
        .isNotEmpty();

    assertThat(shop.lines("CALL molap.system.drop_phi_partition('db')"))
        .containsExactly("('db', true)");
    shop.assertThatQuery(ALL_JOINED).matchesStockSpark().hasNoNode("MolapBucketScan");
    assertThat(Files.exists(shop.folder().resolve("db/_phi"))).isFalse();
  }

  @Test
  void badKeysAndArgumentsAreRefusedByNameAndADryRunWritesNothing() {
    TestWarehouse shop = Shop.create();
    assertThatThrownBy(
            () -> shop.sql("CALL molap.system.phi_partition('db', placements => 'item')"))
        .hasMessageContainingAll("'item'", "country, customer, orders, part");
    assertThatThrownBy(() -> shop.sql("CALL molap.system.phi_partition('db', buckets => 0)"))
        .hasMessageContaining("from 1 to");
    assertThatThrownBy(
            () -> shop.sql("CALL molap.system.phi_partition('db', storage_budget => -1)"))
        .hasMessageContaining("storage_budget");
    assertThatThrownBy(() -> shop.sql("CALL molap.system.phi_partition('default')"))
        .hasMessageContaining("no table has a primary key");
    assertThat(
            shop.sql("CALL molap.system.phi_partition('db', 4, 'orders', dry_run => true)").stream()
                .map(
                    row ->
                        row.getAs("table")
                            + " "
                            + row.getAs("role")
                            + " "
                            + row.getList(row.fieldIndex("local_joins"))))
        .contains("item follows [item(orders) -> orders]", "part copied [item(part) -> part]");

    shop.append("orders", "VALUES (42, 1, 1)");
    assertThatThrownBy(() -> refresh(shop))
        .hasMessage(
            "Cannot lay out db: primary key orders(id) holds 42 twice. Remove the duplicate, or drop constraint pk_orders.");
    assertThat(Files.exists(shop.folder().resolve("db/_phi"))).isFalse();

    shop.delete("orders", "id = 42");
    refresh(shop);
    shop.append("orders", "VALUES (43, 1, 1)");
    assertThatThrownBy(() -> refresh(shop)).hasMessageContaining("holds 43 twice");
    shop.assertThatQuery(ALL_JOINED).matchesStockSpark();
  }

  @Test
  void aRootWithFewKeysDoesNotFunnelALargeTableIntoAFewTasks() {
    TestWarehouse warehouse =
        new TestWarehouse()
            .set("spark.sql.autoBroadcastJoinThreshold", "-1")
            .create("colour", "SELECT id FROM range(2)")
            .create("thing", "SELECT id, id % 2 AS colour FROM range(150000)");
    warehouse.sql("ALTER TABLE colour ADD CONSTRAINT pk PRIMARY KEY (id)");
    warehouse.sql("ALTER TABLE thing ADD CONSTRAINT pk PRIMARY KEY (id)");
    warehouse.sql(
        "ALTER TABLE thing ADD CONSTRAINT fk FOREIGN KEY (colour) REFERENCES colour (id)");
    warehouse.sql("CALL molap.system.phi_partition('db', 8, 'all')");

    assertThat(
            warehouse
                .assertThatQuery("SELECT sum(t.id) FROM thing t JOIN colour c ON colour = c.id")
                .matchesStockSpark()
                .hasNoShuffleUnderAJoin()
                .plan()
                .toString())
        .contains("db.thing placement=thing");
  }

  @Test
  void anyColumnNameAndTypeSurvives() {
    TestWarehouse warehouse =
        new TestWarehouse()
            .set("spark.sql.autoBroadcastJoinThreshold", "-1")
            .create(
                "a",
                "SELECT id AS `k.``1`, id AS bucket, named_struct('x', id, 'y', array(id)) AS _phi_role_0 FROM range(30)")
            .create(
                "b",
                "SELECT smallint(id % 40) AS `c1 c0`, map(id, 'v') AS slot, double(id) AS key0 FROM range(90)");
    warehouse.sql("ALTER TABLE a ADD CONSTRAINT pk PRIMARY KEY (`k.``1`)");
    warehouse.sql("ALTER TABLE b ADD CONSTRAINT fk FOREIGN KEY (`c1 c0`) REFERENCES a (`k.``1`)");
    refresh(warehouse);

    warehouse
        .assertThatQuery(
            "SELECT bucket, _phi_role_0.y, b.* FROM a FULL JOIN b ON `k.``1` = `c1 c0`")
        .matchesStockSpark()
        .hasNoShuffle();
  }

  /** Returns the rows written for each table. */
  private static Map<String, Long> refresh(TestWarehouse warehouse) {
    Map<String, Long> written = new HashMap<>();
    warehouse
        .sql("CALL molap.system.phi_partition('db')")
        .forEach(row -> written.put(row.getAs("table"), row.getAs("table_rows_written")));
    return written;
  }
}
