package org.sparkmolap.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.streaming.Trigger;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sparkmolap.testing.TestSpark;

/** A load changes no value and drops no row or file, unless it says so. */
class LoadTest extends CommandLineTest {
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void readsBackTheCsvThatSparkWrites(boolean header) {
    Dataset<Row> rows =
        TestSpark.stock()
            .sql(
                """
                SELECT * FROM VALUES
                  (1L, 'say "hi"', 1.0E-5D, TIMESTAMP'2024-03-04 10:00:00.123', true),
                  (2L, 'a\\\\b', 1.0E7D, NULL, false),
                  (3L, 'a\\\\\\\\,b\\\\', double('-inf'), NULL, NULL),
                  (4L, '\\\\"\\\\",""', 0.1D, NULL, NULL),
                  (5L, 'two\\nlines;', NULL, NULL, NULL),
                  (6L, '', NULL, NULL, NULL),
                  (7L, 'NA', NULL, NULL, NULL),
                  (NULL, NULL, NULL, NULL, NULL) AS t(id, note, x, at, ok)
                """);
    String parts = folder.resolve("t").toString();
    rows.repartition(10).write().option("header", header).csv(parts);

    Result load = succeeds("load", parts);

    assertThat(load.err()).doesNotContain("Left out");
    assertThat(load.out()).contains(header ? "id BIGINT, note STRING" : "_c0 BIGINT, _c1 STRING");
    assertThat(table("t")).containsExactlyInAnyOrderElementsOf(rows.collectAsList());
  }

  @Test
  void appendsOnlyValuesThatTheTablesTypesKeep() throws IOException {
    succeeds(
        "sql",
        "CREATE TABLE t (n INT, d DOUBLE, f FLOAT, day DATE, at TIMESTAMP, s STRING,"
            + " z STRUCT<s: STRING, p: ARRAY<DECIMAL(4,1)>>) USING molap");
    assertThat(append("t.csv", "d\n9007199254740993\n").err()).contains("d holds 9007199254740993");
    assertThat(append("t.csv", "f\n16777217\n").err()).contains("f holds 1.6777217E7");
    assertThat(append("t.csv", "day\n99-03-15\n").err()).contains("only with --date-order ymd");
    assertThat(append("t.csv", "n\n1.5\n").err()).contains("n holds 1.5");
    assertThat(append("t.csv", "day\n2024-03-04 10:00\n").err())
        .contains("day holds 2024-03-04 10");
    assertThat(append("t.json", "{\"z\":{\"p\":[1,1.25]}}").err()).contains("z.p[] holds 1.25");

    assertThat(append("t.csv", "n,d,f,at\n1.0,0.10000000000000001,0.1,2024-03-04 10:00\n").out())
        .contains("TIMESTAMP in the time zone", "1 row");
    append("t.json", "{\"n\":2e3,\"s\":3.1,\"z\":{\"s\":1.0,\"p\":[1.50]}}\n{\"n\":3,\"s\":3.10}");

    assertThat(csv("SELECT n, d, f, s, z FROM t ORDER BY n"))
        .containsExactly("n,d,f,s,z", "1,0.1,0.1,,", "3,,,3.10,", "2000,,,3.1,\"{1.0, [1.5]}\"");
  }

  @Test
  void aTimeThatTheClocksSkipIsNotAppendedAsAnother() {
    SparkSession berlin = Sessions.stock(TestSpark.context());
    berlin.conf().set("spark.sql.session.timeZone", "Europe/Berlin");
    Dataset<Row> rows = berlin.sql("SELECT TIMESTAMP_NTZ'2024-03-31 02:30' AS at");

    assertThatThrownBy(
            () ->
                LosslessAppend.check("t.csv", rows, StructType.fromDDL("at TIMESTAMP"), note -> {}))
        .hasMessageContaining("at holds 2024-03-31 02:30");
  }

  @Test
  void theValuesOfFoldersStayApart() {
    TestSpark.stock()
        .sql(
            "SELECT * FROM VALUES (1, '3.1', '01'), (2, '3.10', '02'), (3, NULL, '02') AS t(id, v, month)")
        .write()
        .partitionBy("v", "month")
        .parquet(folder.resolve("t").toString());

    assertThat(succeeds("load", folder.resolve("t").toString()).out())
        .contains("v is kept as text: the folders '3.1' and '3.10'", "'01' is read as 1");
    assertThat(csv("SELECT * FROM t ORDER BY id"))
        .containsExactly("id,v,month", "1,3.1,1", "2,3.10,2", "3,,2");
  }

  @Test
  void namesEveryFileThatItLeavesOut() throws IOException {
    for (String name :
        List.of("a.csv", "_skipped.csv", ".hidden.csv", "b.xlsx", "_temporary/c.csv", "_SUCCESS")) {
      write("in/t/" + name, "id\n1\n");
    }
    Files.createSymbolicLink(folder.resolve("in/t/gone.csv"), folder.resolve("nowhere"));

    Result load = succeeds("load", folder.resolve("in").toString());

    assertThat(load.err().lines().map(line -> line.replaceFirst(":.*", "")))
        .containsExactlyInAnyOrder(
            "Left out t/_skipped.csv",
            "Left out t/.hidden.csv",
            "Left out t/b.xlsx",
            "Left out t/_temporary",
            "Left out t/gone.csv");
    assertThat(succeeds("load", folder.resolve("in/t/_skipped.csv").toString()).out())
        .contains("1 row");
  }

  @ParameterizedTest
  @CsvSource({
    "_delta_log/00000000000000000000.json, is a Delta table, format(\"delta\")",
    "metadata/v1.metadata.json, is an Iceberg table, spark.table(",
    "metadata/00001-ab.gz.metadata.json, is an Iceberg table, spark.table(",
    ".hoodie/hoodie.properties, is a Hudi table, format(\"hudi\")",
    "_spark_metadata/0, is the output of a Spark stream, FROM parquet.`"
  })
  void aFolderWithALogIsNeverReadAsLooseFiles(String log, String cause, String wayIn)
      throws IOException {
    write("lake/db/t/" + log, "{}");
    Path file = Path.of(write("lake/db/t/data/part-0.parquet", "never opened"));
    Path link = Files.createSymbolicLink(folder.resolve("link"), file.getParent());

    for (Path path :
        List.of(
            file,
            file.getParent(),
            link,
            folder.resolve("lake/db/t"),
            folder.resolve("lake/db"),
            folder.resolve("lake"))) {
      for (String flag : List.of("--mode=create", "--table=t", "--format=parquet")) {
        Result load = run("load", flag, path.toString());
        assertThat(load.err()).as(path + " " + flag).contains(cause, wayIn, "lake/db/t");
        assertThat(load.exitCode()).isEqualTo(1);
      }
    }
  }

  @Test
  void aRefusedFolderStopsNoOtherTable() throws IOException {
    write("in/delta/_delta_log/00000000000000000000.json", "{}");
    write("in/mixed/a.csv", "id\n1\n");
    write("in/mixed/b.json", "{\"id\":1}");
    write("in/metadata/people.csv", "id\n1\n");

    Result load = run("load", folder.resolve("in").toString());

    assertThat(load.err()).contains("Not loaded: default.delta, default.mixed");
    assertThat(csv("SELECT * FROM metadata")).containsExactly("id", "1");
  }

  @Test
  void theWayInThatItNamesForAStreamReadsOnlyCommittedFiles() throws Exception {
    Path sink = folder.resolve("sink");
    String source = Path.of(write("source/a.txt", "committed")).getParent().toString();
    TestSpark.stock()
        .readStream()
        .text(source)
        .writeStream()
        .trigger(Trigger.AvailableNow())
        .option("checkpointLocation", folder.resolve("checkpoint").toString())
        .start(sink.toString())
        .awaitTermination();
    try (Stream<Path> files = Files.list(sink)) {
      Path part =
          files.filter(file -> file.toString().endsWith(".parquet")).findFirst().orElseThrow();
      Files.copy(part, sink.resolve("part-of-a-failed-batch.parquet"));
    }

    String refusal = run("load", sink.toString()).err();
    succeeds("sql", refusal.substring(refusal.indexOf("CREATE"), refusal.indexOf(", or json")));

    assertThat(csv("SELECT * FROM t")).containsExactly("value", "committed");
  }

  private Result append(String name, String text) throws IOException {
    return run("load", "--mode=append", write(name, text));
  }

  private List<Row> table(String name) {
    return Sessions.molap(TestSpark.context(), folder.resolve("warehouse").toString())
        .table("default." + name)
        .collectAsList();
  }
}
