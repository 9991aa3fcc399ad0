package org.sparkmolap.catalog;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sparkmolap.TestWarehouse;
import org.sparkmolap.table.Table;
import org.sparkmolap.write.FileSetWriter;
import org.sparkmolap.write.WriteSpec;

class RowStatementsTest {
  private static final String ROWS =
      "SELECT id, nullif(id %% 5, 0) AS k, named_struct('a', id, 'b', 's' || id) AS s FROM range(%d, %d, 1, 1)";

  private final TestWarehouse warehouse = new TestWarehouse();

  @BeforeEach
  void createTwoFilesAndASource() {
    warehouse
        .create("t", ROWS.formatted(0, 3000), "dimensions", "k", "container-size", "1k")
        .append("t", ROWS.formatted(3000, 3100));
    warehouse.create(
        "u",
        "SELECT id * 7 AS id, id % 3 AS k, named_struct('a', -id, 'b', 'new') AS s FROM range(400, 500)");
  }

  @Test
  void aDeleteWritesNoDataFileAndMetadataCountsOnlyWhatIsLeft() {
    List<Object> files = warehouse.column("SELECT file_path FROM t.files");
    warehouse.delete("t", "id % 7 = 0").delete("t", "id > 3090 OR id < 3");
    assertThat(warehouse.column("SELECT file_path FROM t.files"))
        .containsExactlyInAnyOrderElementsOf(files);
    assertThat(warehouse.column("SELECT sum(record_count + deleted_record_count) FROM t.files"))
        .containsExactly(3100L);
    for (String query :
        List.of("*", "count(*), count(id)", "count(k)", "min(id), max(id)", "k, count(*)")) {
      warehouse
          .assertThatQuery(
              "SELECT " + query + " FROM t" + (query.startsWith("k") ? " GROUP BY k" : ""))
          .matchesStockSpark();
    }
    warehouse.assertThatQuery("SELECT count(*) FROM t").hasNoNode("BatchScan");
    warehouse
        .assertThatQuery("SELECT count(*) FROM (SELECT * FROM t LIMIT 2600)")
        .matchesStockSpark();
    warehouse.assertThatQuery("SELECT * FROM t WHERE k = 2 AND id < 900").matchesStockSpark();
    assertThat(
            warehouse.column(
                "SELECT count(id + 0) FROM (SELECT id FROM t VERSION AS OF 2 UNION ALL SELECT id FROM t VERSION AS OF 3)"))
        .containsExactly(3100L + 2657);
  }

  @Test
  void twoVersionsOfOneFileShareNoExchange() {
    warehouse.set("spark.sql.autoBroadcastJoinThreshold", "-1").delete("t", "id % 2 = 0");
    assertThat(
            warehouse.column(
                "SELECT count(*) FROM (SELECT id FROM t VERSION AS OF 2) a FULL JOIN (SELECT id FROM t) b ON a.id = b.id WHERE a.id IS NULL OR b.id IS NULL"))
        .containsExactly(1550L);
  }

  @Test
  void updatesColumnsAndNestedFieldsWithSubqueries() {
    warehouse.update("t", "k", "(SELECT max(k) FROM u) + id", "id IN (SELECT id FROM u)");
    warehouse.change(
        "t",
        "UPDATE t x SET s.b = upper(s.b), id = -id WHERE EXISTS (SELECT 1 FROM u WHERE u.k = x.k)",
        "SELECT if(k < 3, -id, id) AS id, k, named_struct('a', s.a, 'b', if(k < 3, upper(s.b), s.b)) AS s FROM t");
    warehouse.update("t", "k", "1", "true");
    warehouse.assertThatQuery("SELECT * FROM t").matchesStockSpark();
    assertThat(warehouse.column("SELECT operation FROM t.history"))
        .endsWith("update", "update", "update");
  }

  @Test
  void mergesWithEveryClause() {
    warehouse.change(
        "t",
        """
        MERGE INTO t USING u ON t.id = u.id
        WHEN MATCHED AND u.k = 0 THEN DELETE
        WHEN MATCHED THEN UPDATE SET s = u.s
        WHEN NOT MATCHED AND u.k > 0 THEN INSERT *
        WHEN NOT MATCHED THEN INSERT (id) VALUES (u.id)
        WHEN NOT MATCHED BY SOURCE AND t.k = 1 THEN DELETE
        WHEN NOT MATCHED BY SOURCE AND t.k = 2 THEN UPDATE SET k = 20""",
        """
        SELECT t.id, t.k, u.s FROM t JOIN u USING (id) WHERE u.k <> 0
        UNION ALL SELECT id, nullif(k, 0), if(k > 0, s, NULL) FROM u ANTI JOIN t USING (id)
        UNION ALL SELECT id, if(k = 2, 20, k), s FROM t ANTI JOIN u USING (id) WHERE NOT k <=> 1""");
    warehouse.assertThatQuery("SELECT * FROM t").matchesStockSpark();
  }

  @Test
  void aMergeThatOnlyInsertsAndOneFromADataFrame() {
    warehouse.change(
        "t",
        "MERGE INTO t USING u ON t.id = u.id WHEN NOT MATCHED THEN INSERT *",
        "SELECT * FROM t UNION ALL SELECT * FROM u ANTI JOIN t USING (id)");
    assertThat(warehouse.column("SELECT operation FROM t.history")).endsWith("merge");
    warehouse
        .spark()
        .table("u")
        .as("u")
        .mergeInto("t", functions.expr("t.id = u.id"))
        .whenMatched()
        .updateAll()
        .merge();
    warehouse.change(
        "t", "SELECT 1", "SELECT * FROM u UNION ALL SELECT * FROM t ANTI JOIN u USING (id)");
    warehouse.assertThatQuery("SELECT * FROM t").matchesStockSpark();
  }

  @Test
  void aRowThatMatchesTwiceFailsAndLeavesNoFile() throws IOException {
    long before = storedFiles();
    warehouse.assertFails(
        "MERGE INTO t USING u ON t.k = u.k WHEN MATCHED THEN UPDATE SET id = 1",
        "MERGE_CARDINALITY_VIOLATION");
    warehouse.assertThatQuery("SELECT * FROM t").matchesStockSpark();
    assertThat(storedFiles()).isEqualTo(before);
  }

  @Test
  void aMergeAddsColumnsWithSchemaEvolution() {
    warehouse.change(
        "t",
        "MERGE WITH SCHEMA EVOLUTION INTO t USING (SELECT *, 'x' AS note FROM u) u ON t.id = u.id WHEN MATCHED THEN UPDATE SET * WHEN NOT MATCHED THEN INSERT *",
        "SELECT *, 'x' AS note FROM u UNION ALL SELECT *, NULL FROM t ANTI JOIN u USING (id)");
    warehouse.assertThatQuery("SELECT * FROM t").matchesStockSpark();
  }

  @ParameterizedTest
  @ValueSource(strings = {"c", "spark_catalog.default.evolving"})
  void schemaEvolutionCastsNarrowerValuesAndWidensForWiderOnes(String table) {
    warehouse.sql(
        "CREATE TABLE "
            + table
            + " (id BIGINT, n INT, price DECIMAL(10, 2), code VARCHAR(3), s STRUCT<a: INT>) USING molap");
    warehouse.sql("INSERT INTO " + table + " VALUES (1, 1, 1, 'x', struct(1))");
    String merge =
        "MERGE WITH SCHEMA EVOLUTION INTO "
            + table
            + " t USING (SELECT explode(array(1, 2)) AS id, 5000000000 AS n, 1.5 AS price, 'a' AS code, named_struct('a', 2, 'b', 3) AS s, 'new' AS note) u ON t.id = u.id ";
    warehouse.sql(
        merge
            + "WHEN MATCHED AND t.n = 1 THEN UPDATE SET n = u.n, s.b = u.s.b, price = t.price + 1");
    assertThat(warehouse.sql("SELECT * FROM " + table))
        .hasToString("[[1,5000000000,2.00,x,[1,3]]]");
    warehouse.sql(merge + "WHEN NOT MATCHED THEN INSERT *");
    assertThat(warehouse.sql("SELECT * FROM " + table + " WHERE id = 2"))
        .hasToString("[[2,5000000000,1.50,a,[2,3],new]]");
    warehouse.sql("DROP TABLE " + table);
  }

  @Test
  void keepsTheRulesOfTheColumns() {
    warehouse.sql(
        "CREATE TABLE c (id INT NOT NULL, code CHAR(3), name VARCHAR(2) DEFAULT 'no', _molap_file STRING)");
    warehouse.sql(
        "INSERT INTO c VALUES (1, 'a', 'x', 'f'), (2, 'b', 'y', 'g'), (3, 'c', 'z', 'h')");
    warehouse.sql("UPDATE c SET code = 'q', name = DEFAULT WHERE code = 'a'");
    warehouse.sql("DELETE FROM c WHERE code = 'b' AND _molap_file = 'g'");
    warehouse.sql(
        "MERGE INTO c USING (SELECT 4 AS id) n ON c.id = n.id WHEN NOT MATCHED THEN INSERT (id, code) VALUES (n.id, 'd')");
    warehouse.assertFails("UPDATE c SET id = NULL", "NOT_NULL");
    warehouse.assertFails("UPDATE c SET name = 'long'", "EXCEED_LIMIT_LENGTH");
    assertThat(
            warehouse.column(
                "SELECT concat_ws('|', id, code, name, _molap_file) FROM c ORDER BY id"))
        .containsExactly("1|q  |no|f", "3|c  |z|h", "4|d  |no");
  }

  @Test
  void aViewOfAllRowsIsATargetAndAnyOtherIsNot() {
    warehouse.spark().table("t").select("*").createOrReplaceTempView("v");
    warehouse.change(
        "t", "UPDATE v SET k = 9 WHERE v.id = 3", "SELECT id, if(id = 3, 9, k) AS k, s FROM t");
    warehouse.assertFails(
        "MERGE WITH SCHEMA EVOLUTION INTO v USING u ON v.id = u.id WHEN NOT MATCHED THEN INSERT *",
        "a view's columns are fixed");
    warehouse.spark().table("t").where("id > 5").createOrReplaceTempView("w");
    warehouse.assertFails("UPDATE w SET k = 8", "through a view");
    warehouse.assertThatQuery("SELECT * FROM t").matchesStockSpark();
  }

  @Test
  void compactionFoldsTheVectorsInAndUpkeepKnowsThem() throws IOException {
    warehouse.update("t", "k", "7", "id % 9 = 0").delete("t", "id % 11 = 0");
    String soon = "('db.t', TIMESTAMP '2999-01-01 00:00:00')";
    assertThat(warehouse.sql("CALL molap.system.remove_orphan_files" + soon)).isEmpty();
    warehouse.sql("CALL molap.system.expire_snapshots" + soon);
    assertThat(warehouse.lines("CALL molap.system.verify('db.t')"))
        .singleElement()
        .asString()
        .contains("ok");
    warehouse.assertThatQuery("SELECT * FROM t").matchesStockSpark();

    warehouse.sql("CALL molap.system.rewrite_data_files('db.t')");
    warehouse.sql("CALL molap.system.expire_snapshots" + soon);
    assertThat(warehouse.column("SELECT deleted_record_count FROM t.files")).containsExactly(0L);
    assertThat(storedFiles()).isOne();
    warehouse.assertThatQuery("SELECT * FROM t").matchesStockSpark();
  }

  @Test
  void aDamagedVectorFailsTheQueryAndVerifyNamesIt() throws IOException {
    warehouse.delete("t", "id = 5");
    java.nio.file.Path vector =
        warehouse
            .folder()
            .resolve("db/t")
            .resolve(
                warehouse.table("t").current().files().files().stream()
                    .flatMap(file -> file.deletions().stream())
                    .findAny()
                    .orElseThrow()
                    .path());
    byte[] bytes = Files.readAllBytes(vector);
    bytes[bytes.length - 6] ^= 1;
    Files.write(vector, bytes);
    warehouse.assertFails("SELECT * FROM t", vector.getFileName().toString(), "corrupt");
    assertThat(warehouse.lines("CALL molap.system.verify('db.t')"))
        .singleElement()
        .asString()
        .contains("damaged", vector.getFileName().toString());
  }

  @Test
  void theExecutorsJoinTheVectorsOfManyFiles() {
    warehouse.create("many", "SELECT 0L AS id LIMIT 0");
    Table table = warehouse.table("many");
    table
        .begin(table.current())
        .append(
            FileSetWriter.write(
                warehouse
                    .spark()
                    .range(900)
                    .toDF()
                    .withColumn("slot", functions.expr("int(id % 300)")),
                WriteSpec.ofTable(table.location(), table.current().definition())
                    .bucketedBy("slot", 300)));
    warehouse.sql("DELETE FROM many WHERE id + 0 < 300");
    warehouse.sql("DELETE FROM many WHERE id + 0 >= 600");
    assertThat(warehouse.column("SELECT array(count(*), min(id), max(id))::string FROM many"))
        .containsExactly("[300, 300, 599]");
  }

  private long storedFiles() throws IOException {
    try (Stream<java.nio.file.Path> files = Files.list(warehouse.folder().resolve("db/t/data"))) {
      return files.count();
    }
  }
}
