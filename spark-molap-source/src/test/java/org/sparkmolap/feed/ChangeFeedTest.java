package org.sparkmolap.feed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import java.util.List;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.sparkmolap.TestWarehouse;

class ChangeFeedTest {
  private static final String CHANGE = "concat_ws(' ', _commit_version, _change_type, id, n)";

  private final TestWarehouse warehouse =
      new TestWarehouse().create("t", "SELECT int(id) AS id, 0 AS n FROM range(0, 4, 1, 1)");

  @Test
  void tellsWhatEachCommitDidToEachRow() {
    warehouse.sql("INSERT INTO t VALUES (4, 0)");
    warehouse.sql("UPDATE t SET n = 1 WHERE id IN (1, 4)");
    warehouse.sql("CALL molap.system.rewrite_data_files('db.t')");
    warehouse.sql(
        "MERGE INTO t USING (SELECT explode(array(0, 2, 9)) AS id) s ON t.id = s.id WHEN MATCHED AND s.id = 0 THEN DELETE WHEN MATCHED THEN UPDATE SET n = 2 WHEN NOT MATCHED THEN INSERT (id, n) VALUES (s.id, 9)");
    warehouse.sql("DELETE FROM t WHERE id = 3");
    warehouse.sql("CALL molap.system.rollback_to_snapshot('db.t', 5)");
    List<String> expected =
        List.of(
            "2 insert 4 0",
            "3 update_preimage 1 0",
            "3 update_preimage 4 0",
            "3 update_postimage 1 1",
            "3 update_postimage 4 1",
            "5 delete 0 0",
            "5 update_preimage 2 0",
            "5 update_postimage 2 2",
            "5 insert 9 9",
            "6 delete 3 0",
            "7 insert 3 0");
    assertThat(changes(reader("startingVersion", "2").table("t")))
        .containsExactlyInAnyOrderElementsOf(expected);
    assertThat(
            changes(
                reader("startingVersion", "2")
                    .format("molap")
                    .load(warehouse.table("t").folder().toString())))
        .containsExactlyInAnyOrderElementsOf(expected);
    assertThat(
            warehouse.column(
                "WITH c AS (SELECT t.* FROM t WITH (readChangeFeed = true, startingVersion = 6, endingVersion = 6)) SELECT "
                    + CHANGE
                    + " FROM c"))
        .containsExactly("6 delete 3 0");
    assertThat(
            warehouse.column(
                "SELECT count(*) FROM t.changes WITH (startingVersion = 0, endingVersion = 2)"))
        .containsExactly(5L);
    String time =
        Instant.ofEpochMilli(warehouse.table("t").snapshot(6).timestampMillis()).toString();
    assertThat(
            changes(reader("startingTimestamp", time).option("endingTimestamp", time).table("t")))
        .containsExactly("6 delete 3 0");
  }

  @Test
  void readsOldRowsUnderTheNewestColumns() {
    warehouse.sql("CREATE OR REPLACE TABLE t AS SELECT 7 AS id, 7 AS n");
    assertThat(changes(reader("startingVersion", "2").table("t")))
        .hasSize(5)
        .contains("2 delete 3 0", "2 insert 7 7");
    warehouse.sql("ALTER TABLE t ADD COLUMN c INT");
    warehouse.sql("DELETE FROM t");
    assertThat(changes(reader("startingVersion", "3").table("t"))).containsExactly("4 delete 7 7");
    assertThatThrownBy(() -> changes(reader("startingVersion", "1").table("t")))
        .hasMessageContaining("Start after that version");
  }

  @Test
  void eachReadOfAQueryHasItsOwnRangeAndEndsAtTheNewestCommit() {
    Dataset<Row> early = reader("startingVersion", "2").table("t");
    warehouse.sql("INSERT INTO t VALUES (10, 0)");
    warehouse.sql("INSERT INTO t VALUES (11, 0)");
    assertThat(changes(early)).containsExactlyInAnyOrder("2 insert 10 0", "3 insert 11 0");
    for (String feed : List.of("t.changes WITH (", "t WITH (readChangeFeed = true, ")) {
      assertThat(
              warehouse.column(
                  "SELECT id FROM %sstartingVersion = 2, endingVersion = 2) UNION ALL SELECT id FROM %1$sstartingVersion = 3)"
                      .formatted(feed)))
          .containsExactlyInAnyOrder(10, 11);
    }
    warehouse.assertFails(
        "SELECT id FROM t UNION ALL SELECT id FROM t WITH (startingVersion = 3)",
        "Set readChangeFeed");
    assertThat(
            warehouse.sql(
                "SELECT _commit_version, _change_type, sum(id) FROM t.changes WITH (startingVersion = 0) GROUP BY ALL ORDER BY ALL"))
        .hasToString("[[1,insert,6], [2,insert,10], [3,insert,11]]");
  }

  @Test
  void aTableOfSparksCatalogHasAFeedToo() {
    String table = "spark_catalog.default.fed";
    warehouse.sql("CREATE TABLE " + table + " USING molap AS SELECT 1 AS id, 2 AS n");
    assertThat(changes(reader("startingVersion", "1").table(table)))
        .singleElement()
        .asString()
        .endsWith("insert 1 2");
    assertThat(warehouse.spark().readStream().option("readChangeFeed", true).table(table).columns())
        .contains("_change_type");
    warehouse.sql("DROP TABLE " + table);
  }

  @Test
  void refusesWhatItCannotGive() {
    warehouse.assertFails(
        "SELECT * FROM t.changes WITH (startingTimestamp = '2999-01-01')", "has not come yet");
    warehouse.sql("DELETE FROM t WHERE id = 1");
    warehouse.assertFails("SELECT * FROM t.changes", "Set startingVersion");
    warehouse.assertFails(
        "SELECT * FROM t.changes WITH (startingVersion = 9)", "the newest version is 2");
    warehouse.assertFails(
        "SELECT * FROM t.changes WITH (startingVersion = 2, endingVersion = 1)",
        "before the start");
    warehouse.assertFails(
        "SELECT count(*) FROM t WITH (startingVersion = 1)", "Set readChangeFeed");
    warehouse.sql("CALL molap.system.expire_snapshots('db.t', TIMESTAMP '2999-01-01 00:00:00')");
    warehouse.assertFails(
        "SELECT * FROM t.changes WITH (startingVersion = 2)", "version 1, which has expired");
  }

  private DataFrameReader reader(String option, String value) {
    return warehouse.spark().read().option("readChangeFeed", "true").option(option, value);
  }

  private static List<String> changes(Dataset<Row> feed) {
    return feed.selectExpr(CHANGE).as(Encoders.STRING()).collectAsList();
  }
}
