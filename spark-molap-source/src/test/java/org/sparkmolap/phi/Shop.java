package org.sparkmolap.phi;

import java.util.List;
import org.sparkmolap.TestWarehouse;

/** Customers, their orders, and the orders' items and parts, with NULL and dangling keys. */
final class Shop {
  private Shop() {}

  /** With keys declared and broadcasts off, and no layout yet. */
  static TestWarehouse create() {
    TestWarehouse shop =
        new TestWarehouse()
            .set("spark.sql.autoBroadcastJoinThreshold", "-1")
            .create("country", "SELECT int(id) AS id, 'country ' || id AS name FROM range(3)")
            .create("customer", "SELECT int(id) AS id, int(id % 4) AS country FROM range(100)")
            .create(
                "orders",
                "SELECT id, nullif(id * 7 % 110, 5) AS customer, id % 9 AS total FROM range(400)")
            .create("part", "SELECT 'p' || id AS id, id % 5 AS size FROM range(2000)")
            .create(
                "item",
                "SELECT nullif(id div 3, 8) AS orders, 'p' || (id * 13 % 2100) AS part, id % 7 AS quantity FROM range(1260)");
    List.of("country", "customer", "orders", "part")
        .forEach(
            table ->
                shop.sql(
                    "ALTER TABLE %s ADD CONSTRAINT pk_%1$s PRIMARY KEY (id)".formatted(table)));
    for (String key : List.of("customer.country", "orders.customer", "item.orders", "item.part")) {
      shop.sql(
          "ALTER TABLE %s ADD CONSTRAINT fk_%s FOREIGN KEY (%2$s) REFERENCES %2$s (id)"
              .formatted((Object[]) key.split("\\.")));
    }
    return shop;
  }

  /** Laid out by customer alone, so that items need a look-up and parts a copy. */
  static TestWarehouse laidOut() {
    TestWarehouse shop = create();
    shop.sql("CALL molap.system.phi_partition('db', buckets => 4, placements => 'customer')");
    return shop;
  }
}
