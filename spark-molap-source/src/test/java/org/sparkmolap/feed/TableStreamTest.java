package org.sparkmolap.feed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.Collectors;
import org.apache.spark.api.java.function.VoidFunction2;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.streaming.StreamingQuery;
import org.apache.spark.sql.streaming.Trigger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sparkmolap.TestWarehouse;
import org.sparkmolap.testing.TestSpark;

class TableStreamTest {
  private final TestWarehouse warehouse =
      new TestWarehouse().create("t", "SELECT id, 0L AS n FROM range(0, 5, 1, 1)");
  private final String checkpoint = TestSpark.newFolder().toString();

  /** By batch, as a sink that takes each batch once would hold them. */
  private final Map<Long, List<Row>> batches = new ConcurrentSkipListMap<>();

  private volatile long failingBatch = -1;

  @Test
  void givesEachAppendedRowOnceAcrossRestartsFailuresAndCompaction() throws Exception {
    warehouse.append("t", "VALUES (5, 0)").append("t", "VALUES (6, 0)");
    failingBatch = 0;
    assertThatThrownBy(() -> run("maxFilesPerTrigger", "2")).hasMessageContaining("crash");
    warehouse.sql("CALL molap.system.rewrite_data_files('db.t')");
    warehouse.append("t", "VALUES (7, 0)").append("t", "VALUES (8, 0)");
    failingBatch = -1;
    run("maxFilesPerTrigger", "2");
    assertThat(batches.values()).extracting(List::size).containsExactly(6, 2, 1);
    warehouse.append("t", "VALUES (9, 0)");
    warehouse.sql("CALL molap.system.expire_snapshots('db.t', TIMESTAMP '2999-01-01 00:00:00')");
    run();
    assertThat(rows())
        .containsExactlyInAnyOrderElementsOf(warehouse.stock().table("t").collectAsList());
  }

  @Test
  void stopsAtAChangeUnlessItIsToldToSkipIt() throws Exception {
    run("startingVersion", "latest");
    warehouse
        .append("t", "VALUES (5, 0)")
        .update("t", "n", "1", "id = 1")
        .append("t", "VALUES (6, 0)");
    assertThatThrownBy(this::run)
        .hasMessageContainingAll("version 3 (update)", "skipChangeCommits");
    run("skipChangeCommits", "true");
    assertThat(rows()).extracting(row -> row.getLong(0)).containsExactly(5L, 6L);
  }

  @Test
  void failsClearlyWhenItsVersionsHaveExpiredOrItsTableIsAnother() throws Exception {
    run();
    warehouse.append("t", "VALUES (5, 0)").append("t", "VALUES (6, 0)");
    warehouse.sql("CALL molap.system.expire_snapshots('db.t', TIMESTAMP '2999-01-01 00:00:00')");
    assertThatThrownBy(this::run).hasMessageContaining("version 2, which has expired");
    warehouse.sql("DROP TABLE t");
    warehouse.create("t", "SELECT 1L AS id, 0L AS n");
    assertThatThrownBy(this::run).hasMessageContaining("Use a new checkpoint");
  }

  @Test
  void stopsWhenTheColumnsChangeAndGoesOnAfterARestart() throws Exception {
    Dataset<Row> stream = warehouse.spark().readStream().table("t");
    run(stream);
    warehouse.sql("ALTER TABLE t ADD COLUMN c INT");
    warehouse.sql("INSERT INTO t VALUES (5, 0, 1)");
    assertThatThrownBy(() -> run(stream)).hasMessageContaining("Load");
    run(warehouse.spark().readStream().table("t"));
    assertThat(rows()).hasSize(6).endsWith(RowFactory.create(5L, 0L, 1));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "ALTER TABLE u ALTER COLUMN id DROP NOT NULL",
        "CALL molap.system.rollback_to_snapshot('db.u', 1)"
      })
  void stopsWhenAColumnKeepsItsNameAndTypeButNotItsMeaning(String change) throws Exception {
    warehouse.sql("CREATE TABLE u (id INT NOT NULL, n INT)");
    warehouse.sql("ALTER TABLE u DROP COLUMN n");
    warehouse.sql("ALTER TABLE u ADD COLUMN n INT");
    StreamingQuery query =
        warehouse
            .spark()
            .readStream()
            .table("u")
            .writeStream()
            .format("noop")
            .option("checkpointLocation", checkpoint)
            .start();
    try {
      query.processAllAvailable();
      warehouse.sql(change);
      assertThatThrownBy(query::processAllAvailable)
          .hasMessageContaining("version 4 has other columns");
    } finally {
      query.stop();
    }
  }

  @Test
  void aStreamOfRandomChangesAddsUpToTheTable() throws Exception {
    Random random = new Random(Long.getLong("molap.seed", 1));
    for (int round = 0; round < 4; round++) {
      for (int i = 0; i < 4; i++) {
        int some = random.nextInt(3);
        long version = warehouse.table("t").current().version();
        warehouse.sql(
            List.of(
                    "INSERT INTO t SELECT id, id FROM range(%d, %d)"
                        .formatted(10 * version, 10 * version + 6),
                    "DELETE FROM t WHERE id % 4 = " + some,
                    "UPDATE t SET n = n + 1 WHERE id % 3 = " + some,
                    "MERGE INTO t USING (SELECT * FROM range("
                        + (5 + some)
                        + ")) s ON t.id = s.id WHEN MATCHED AND n > 1 THEN DELETE WHEN MATCHED THEN UPDATE SET n = n + 1 WHEN NOT MATCHED THEN INSERT (id, n) VALUES (s.id, 0)",
                    "INSERT INTO t REPLACE WHERE n = 2 VALUES (%d, 2)".formatted(10 * version),
                    "CALL molap.system.rewrite_data_files('db.t')",
                    "CALL molap.system.rollback_to_snapshot('db.t', %d)"
                        .formatted(Math.max(1, version - some)))
                .get(random.nextInt(7)));
      }
      run(
          warehouse
              .spark()
              .readStream()
              .option("readChangeFeed", "true")
              .option("maxFilesPerTrigger", 3 + random.nextInt(4))
              .table("t"));
      Map<Row, Integer> sum = new HashMap<>();
      rows()
          .forEach(
              row ->
                  sum.merge(
                      RowFactory.create(row.get(0), row.get(1)),
                      row.getString(2).matches("insert|update_postimage") ? 1 : -1,
                      Integer::sum));
      sum.values().removeIf(count -> count == 0);
      assertThat(sum)
          .isEqualTo(
              warehouse.sql("SELECT * FROM t").stream()
                  .collect(
                      Collectors.toMap(
                          row -> RowFactory.create(row.get(0), row.get(1)),
                          row -> 1,
                          Integer::sum)));
    }
  }

  private void run(String... option) throws Exception {
    run(
        warehouse
            .spark()
            .readStream()
            .format("molap")
            .options(option.length == 0 ? Map.of() : Map.of(option[0], option[1]))
            .load(warehouse.table("t").folder().toString()));
  }

  private void run(Dataset<Row> stream) throws Exception {
    VoidFunction2<Dataset<Row>, Long> sink =
        (batch, id) -> {
          List<Row> rows = batch.collectAsList();
          assertThat(batches.computeIfAbsent(id, first -> rows))
              .containsExactlyInAnyOrderElementsOf(rows);
          if (id == failingBatch) {
            throw new IllegalStateException("crash");
          }
        };
    stream
        .writeStream()
        .foreachBatch(sink)
        .trigger(Trigger.AvailableNow())
        .option("checkpointLocation", checkpoint)
        .start()
        .awaitTermination();
  }

  private List<Row> rows() {
    return batches.values().stream().flatMap(List::stream).toList();
  }
}
