package org.sparkmolap.phi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.apache.spark.sql.streaming.Trigger;
import org.junit.jupiter.api.Test;
import org.sparkmolap.TestWarehouse;
import org.sparkmolap.phi.layout.Layout;
import org.sparkmolap.phi.layout.NamespaceLayout;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.Namespace;
import org.sparkmolap.testing.TestSpark;
import org.sparkmolap.testing.Warnings;

/** No test calls a refresh that it does not name. */
class LivingLayoutTest {
  private static final String JOINS =
      """
      SELECT c.country, o.total, p.size, count(*), sum(i.quantity)
      FROM item i LEFT JOIN orders o ON i.orders = o.id LEFT JOIN customer c ON o.customer = c.id LEFT JOIN part p ON i.part = p.id
      GROUP BY ALL""";

  private final TestWarehouse shop = Shop.laidOut().refreshing();

  @Test
  void followsRowsThatComeGoAndMove() {
    List<Runnable> changes =
        List.of(
            () -> shop.delete("orders", "id % 10 = 3"),
            () ->
                shop.append(
                    "item", "VALUES (3, 'p1', 1), (13, 'p2050', 2), (4, 'p7', 1), (4, 'p7', 1)"),
            () -> shop.append("orders", "VALUES (3, 77, 1), (13, 105, 2), (410, 1, 1)"),
            () -> shop.update("orders", "customer", "customer + 1", "id % 7 = 0"),
            () -> shop.update("customer", "id", "id + 100", "id BETWEEN 3 AND 8"),
            () -> shop.update("part", "size", "size + 10", "size = 1"),
            () -> shop.delete("part", "size = 2").append("part", "VALUES ('p2050', 9), ('p7', 8)"),
            () -> shop.delete("item", "quantity = 3 AND orders < 200"),
            () ->
                shop.change(
                    "item",
                    "INSERT INTO item REPLACE WHERE quantity = 4 VALUES (9, 'p9', 4)",
                    "SELECT * FROM item WHERE quantity <> 4 UNION ALL VALUES (9, 'p9', 4)"));
    for (Runnable change : changes) {
      assertThat(Warnings.during(change)).isEmpty();
      assertLocal();
    }
    shop.assertThatQuery("SELECT orders, count(*) FROM item JOIN part ON part = id GROUP BY orders")
        .matchesStockSpark()
        .hasNoShuffle();
    for (String table : List.of("item", "orders")) {
      shop.sql(
          "CALL molap.system.expire_snapshots('db.%s', TIMESTAMP '2999-01-01 00:00:00')"
              .formatted(table));
      assertThat(shop.lines("CALL molap.system.verify('db.%s')".formatted(table)))
          .allMatch(line -> line.contains("ok"));
    }
    assertLocal();
  }

  @Test
  void aRefreshBuildsNothingOnAStateThatHasBeenOvertaken() {
    NamespaceLayout layout = new NamespaceLayout(shop.table("orders").namespace().orElseThrow());
    Layout overtaken = layout.log().current().orElseThrow();
    shop.append("orders", "VALUES (405, 2, 1)");
    assertThatThrownBy(() -> layout.follow(shop.spark(), overtaken))
        .hasMessageContaining("changed its layout meanwhile");
  }

  @Test
  void takesInManyChangesAtOnceAcrossCompactionAndARollback() {
    shop.set("spark.molap.refresh.auto", "false")
        .append("orders", "VALUES (405, 2, 1), (406, 3, 1)")
        .update("orders", "customer", "9", "id < 30");
    shop.sql("CALL molap.system.rewrite_data_files('db.orders')");
    shop.delete("orders", "id IN (405, 7, 100)");
    long version = shop.table("orders").current().version();
    shop.sql("DELETE FROM orders WHERE id % 2 = 0");
    shop.sql("CALL molap.system.rollback_to_snapshot('db.orders', %d)".formatted(version));
    assertThat(shop.lines("CALL molap.system.refresh('db')"))
        .singleElement()
        .asString()
        .contains("behind", "extended");
    assertLocal();
  }

  @Test
  void followsAddedRenamedAndDroppedColumns() {
    shop.change(
            "orders",
            "ALTER TABLE orders ADD COLUMN note STRING",
            "SELECT *, string(NULL) AS note FROM orders")
        .update("orders", "note", "'n'", "id < 50");
    shop.assertThatQuery(
            "SELECT note, count(*) FROM item JOIN orders o ON orders = o.id GROUP BY note")
        .matchesStockSpark()
        .hasNoShuffleUnderAJoin();
    shop.change(
        "customer",
        "ALTER TABLE customer RENAME COLUMN id TO key",
        "SELECT id AS key, country FROM customer");
    shop.change(
        "orders",
        "ALTER TABLE orders RENAME COLUMN customer TO buyer",
        "SELECT id, customer AS buyer, total, note FROM orders");
    shop.change(
        "orders", "ALTER TABLE orders DROP COLUMN note", "SELECT id, buyer, total FROM orders");
    shop.change(
            "orders",
            "ALTER TABLE orders ADD COLUMN note STRING",
            "SELECT *, string(NULL) AS note FROM orders")
        .update("orders", "buyer", "1", "id < 9");
    assertThat(shop.states()).containsExactly("fresh");
    shop.assertThatQuery(
            "SELECT * FROM customer JOIN orders o ON key = buyer JOIN item ON orders = o.id")
        .matchesStockSpark()
        .hasNoShuffle();
  }

  @Test
  void keepsFewFilesAndFewDeletedRows() {
    for (int round = 0; round < 9; round++) {
      shop.append(
          "customer",
          "SELECT int(id), 1 FROM range(%d, %d)".formatted(1000 + 40 * round, 1040 + 40 * round));
    }
    shop.delete("customer", "id > 1000 AND id % 3 > 0");
    Namespace namespace = shop.table("customer").namespace().orElseThrow();
    List<DataFile> files =
        Layout.log(namespace)
            .current()
            .orElseThrow()
            .part("customer")
            .fileSet(namespace.layoutLocation())
            .files();
    assertThat(files)
        .hasSizeLessThanOrEqualTo(3 * 4)
        .allMatch(file -> 5 * file.hiddenRows() <= file.storedRows());
    assertLocal();
  }

  @Test
  void aRefreshThatFailsOrWouldRebuildLeavesTheWriteAndSaysSoOnce() {
    assertThat(
            Warnings.during(
                () ->
                    shop.append("orders", "VALUES (1, 1, 1)")
                        .append("item", "VALUES (1, 'p1', 1)")))
        .singleElement()
        .asString()
        .contains("has committed", "holds 1 twice");
    shop.assertThatQuery(JOINS).matchesStockSpark();
    shop.delete("orders", "id = 1");
    assertLocal();

    assertThat(
            Warnings.during(
                () ->
                    shop.change(
                            "item",
                            "INSERT OVERWRITE item SELECT * FROM item WHERE quantity > 1",
                            "SELECT * FROM item WHERE quantity > 1")
                        .delete("orders", "id = 2")))
        .singleElement()
        .asString()
        .contains("built again", "call of refresh");
    assertThat(shop.states()).containsExactly("invalid");
    shop.assertThatQuery(JOINS).matchesStockSpark();
    shop.sql("CALL molap.system.refresh('db')");
    assertLocal();
  }

  @Test
  void aStreamByPathRefreshesBesideItsBatches() throws Exception {
    java.nio.file.Path folder = TestSpark.newFolder();
    String rows = "SELECT 5L AS orders, 'p3' AS part, 2L AS quantity";
    shop.spark().sql(rows).write().parquet(folder.resolve("in").toString());
    shop.spark()
        .readStream()
        .schema(shop.spark().sql(rows).schema())
        .parquet(folder.resolve("in").toString())
        .writeStream()
        .format("molap")
        .trigger(Trigger.AvailableNow())
        .option("checkpointLocation", folder.resolve("checkpoint").toString())
        .start(shop.table("item").folder().toString())
        .awaitTermination();
    shop.change("item", "SELECT 1", "SELECT * FROM item UNION ALL " + rows);
    for (int wait = 0; wait < 600 && !shop.states().contains("fresh"); wait++) {
      Thread.sleep(200);
    }
    assertLocal();
  }

  private void assertLocal() {
    assertThat(shop.states()).containsExactly("fresh");
    shop.assertThatQuery(JOINS).matchesStockSpark().hasNoShuffleUnderAJoin();
  }
}
