package org.sparkmolap.write;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.LongStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.streaming.DataStreamWriter;
import org.apache.spark.sql.streaming.StreamingQuery;
import org.apache.spark.sql.streaming.Trigger;
import org.junit.jupiter.api.Test;
import org.sparkmolap.TestWarehouse;
import org.sparkmolap.testing.TestSpark;

class StreamingSinkTest {
  private final TestWarehouse warehouse = new TestWarehouse();
  private final Path inbox = TestSpark.newFolder();
  private final Path checkpoint = TestSpark.newFolder();

  private void arrive(long from, long to) throws IOException {
    // Spark passes over a hidden file, so a running stream sees this one only when it is whole.
    List<String> ids = LongStream.range(from, to).mapToObj(Long::toString).toList();
    Files.move(Files.write(inbox.resolve(".part"), ids), inbox.resolve(from + ".csv"));
  }

  private Dataset<Row> stream(String... columns) {
    return warehouse
        .spark()
        .readStream()
        .schema("id BIGINT")
        .csv(inbox.toString())
        .selectExpr(columns);
  }

  private DataStreamWriter<Row> sink(Dataset<Row> rows) {
    return rows.writeStream()
        .format("molap")
        .option("checkpointLocation", checkpoint.toString())
        .trigger(Trigger.AvailableNow());
  }

  private void drain(Dataset<Row> rows) throws Exception {
    sink(rows).toTable("t").awaitTermination();
  }

  private static void assertIds(Dataset<Row> table, long count) {
    assertThat(table.select("id").collectAsList().stream().map(row -> row.getLong(0)).sorted())
        .isEqualTo(LongStream.range(0, count).boxed().toList());
  }

  /** As if the driver had died after the table's commit and before its own. */
  private void forgetThatEpochEnded(int epoch) throws IOException {
    Files.delete(checkpoint.resolve("commits/" + epoch));
    Files.deleteIfExists(checkpoint.resolve("commits/." + epoch + ".crc"));
  }

  private long filesOnDisk() throws IOException {
    try (var files = Files.list(warehouse.folder().resolve("db/t/data"))) {
      return files.count();
    }
  }

  @Test
  void aRestartBetweenCommitAndCheckpointRepeatsNothing() throws Exception {
    Dataset<Row> rows = stream("id", "date_from_unix_date(int(id)) AS day");
    arrive(0, 10);
    drain(rows);
    arrive(10, 30);
    drain(rows);
    forgetThatEpochEnded(1);
    arrive(30, 35);
    drain(rows);

    assertIds(warehouse.spark().table("t"), 35);
    assertThat(filesOnDisk()).isEqualTo(3);
    assertThat(warehouse.table("t").current().dimensions()).containsExactly("day");
  }

  @Test
  void anEpochThatFailedIsWrittenOnceOnRestart() throws Exception {
    warehouse.sql("CREATE TABLE t (id BIGINT)");
    arrive(0, 10);
    arrive(10, 20);
    assertThatThrownBy(() -> drain(stream("if(id = 19, raise_error('crash'), id) AS id")))
        .hasMessageContaining("crash");
    assertIds(warehouse.spark().table("t"), 0);

    drain(stream("id"));
    assertIds(warehouse.spark().table("t"), 20);
  }

  @Test
  void aCubeKeepsAnsweringWhileAStreamRuns() throws Exception {
    warehouse.sql("CREATE TABLE t AS SELECT id, id % 2 AS k FROM range(100)");
    warehouse.sql("CALL system.create_cube('t', 'c', array('k'), array('sum(id)'))");
    StreamingQuery running =
        sink(stream("id", "id % 2 AS k")).trigger(Trigger.ProcessingTime(10)).toTable("t");
    try {
      for (long rows : List.of(105L, 110L)) {
        arrive(rows - 5, rows);
        running.processAllAvailable();
        warehouse
            .stock()
            .sql("SELECT id, id % 2 AS k FROM range(" + rows + ")")
            .createOrReplaceTempView("t");
        warehouse
            .assertThatQuery("SELECT k, sum(id) FROM t GROUP BY k")
            .matchesStockSpark()
            .hasNode("MolapCube");
      }
    } finally {
      running.stop();
    }
  }

  @Test
  void aStreamCreatesATableAtAPath() throws Exception {
    String path = warehouse.folder().resolve("by path").toString();
    arrive(0, 5);
    sink(stream("id")).option("dimensions", "id").start(path).awaitTermination();
    forgetThatEpochEnded(0);
    arrive(5, 8);
    sink(stream("id")).option("dimensions", "id").start(path).awaitTermination();

    assertIds(warehouse.spark().read().format("molap").load(path), 8);
  }

  @Test
  void completeModeReplacesTheRows() throws Exception {
    for (long from : List.of(0L, 4L)) {
      arrive(from, from + 4);
      sink(stream("id").groupBy().count()).outputMode("complete").toTable("t").awaitTermination();
    }

    assertThat(warehouse.sql("SELECT * FROM t"))
        .extracting(row -> row.getLong(0))
        .containsExactly(8L);
  }

  @Test
  void columnsAreMatchedByNameAndCast() throws Exception {
    warehouse.sql(
        "CREATE TABLE t (id BIGINT NOT NULL, absent DATE, code CHAR(3), s STRUCT<a: INT, b: INT>)");
    arrive(7, 8);
    drain(stream("named_struct('b', 2, 'a', 1) AS s", "'x' AS CODE", "int(id) AS id"));

    assertThat(warehouse.sql("SELECT * FROM t")).hasToString("[[7,null,x  ,[1,2]]]");
  }

  @Test
  void rowsThatDoNotFitTheTableAreRefused() throws Exception {
    warehouse.sql("CREATE TABLE t (id BIGINT NOT NULL, code VARCHAR(2), s ARRAY<STRUCT<a: INT>>)");
    arrive(0, 3);

    assertThatThrownBy(() -> drain(stream("id", "1 AS extra")))
        .hasMessageContaining("Cannot stream column extra");
    assertThatThrownBy(() -> drain(stream("id", "array(named_struct('a', 1, 'b', 2)) AS s")))
        .hasMessageContaining("Cannot stream column s.b");
    assertThatThrownBy(() -> drain(stream("nullif(id, 1) AS id")))
        .hasMessageContaining("NOT_NULL_ASSERT_VIOLATION");
    assertThatThrownBy(() -> drain(stream("id", "'abc' AS code")))
        .hasMessageContaining("EXCEED_LIMIT_LENGTH");
    assertIds(warehouse.spark().table("t"), 0);
  }
}
