package org.sparkmolap.catalog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.parser.ParseException;
import org.apache.spark.sql.execution.CommandExecutionMode;
import org.apache.spark.sql.execution.QueryExecution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.sparkmolap.TestWarehouse;
import org.sparkmolap.read.FileSets;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.Transaction;
import org.sparkmolap.write.FileSetWriter;
import org.sparkmolap.write.WriteSpec;

/** One statement is planned, another commits, and then the first runs. */
class ConcurrentStatementsTest {
  private static final String UPSERT =
      "MERGE INTO t USING (SELECT %d AS id, 5 AS n) s ON t.id = s.id WHEN MATCHED THEN UPDATE SET n = t.n + s.n WHEN NOT MATCHED THEN INSERT *";
  private static final String ADD =
      "MERGE INTO t USING (SELECT %d AS id, 5 AS n) s ON t.id = s.id WHEN NOT MATCHED THEN INSERT *";

  private final TestWarehouse warehouse =
      new TestWarehouse().create("t", "SELECT int(id) AS id, int(id) AS n FROM range(0, 10, 1, 1)");

  static Stream<Arguments> compatible() {
    return Stream.of(
        Arguments.of("DELETE FROM t WHERE id = 1", "DELETE FROM t WHERE id = 2", 8, 42),
        Arguments.of("UPDATE t SET n = 0 WHERE id = 1", "UPDATE t SET n = 0 WHERE id = 2", 10, 42),
        Arguments.of("DELETE FROM t WHERE n = 1", "INSERT INTO t VALUES (20, 1)", 10, 45),
        Arguments.of(
            "DELETE FROM t WHERE n < (SELECT max(n) FROM t)",
            "INSERT INTO t VALUES (20, 100)",
            2,
            109),
        Arguments.of(UPSERT.formatted(1), UPSERT.formatted(2), 10, 55),
        Arguments.of(UPSERT.formatted(20), "INSERT INTO t VALUES (21, 1)", 12, 51),
        Arguments.of(ADD.formatted(20), ADD.formatted(21), 12, 55),
        Arguments.of(
            ADD.formatted(20),
            "CALL molap.system.rewrite_data_files('db.t', map('rewrite-all', 'true'))",
            11,
            50),
        Arguments.of("DELETE FROM t WHERE id = 1", "ALTER TABLE t ADD COLUMN c INT", 9, 44));
  }

  @ParameterizedTest
  @MethodSource("compatible")
  void bothSucceed(String slow, String quick, long rows, long sum) {
    Runnable planned = plan(slow);
    warehouse.sql(quick);
    planned.run();
    assertThat(warehouse.sql("SELECT count(*), sum(n) FROM t"))
        .containsExactly(RowFactory.create(rows, sum));
  }

  static Stream<Arguments> conflicting() {
    return Stream.of(
        Arguments.of("UPDATE t SET n = 0 WHERE id = 1", "DELETE FROM t WHERE id = 1", "same rows"),
        Arguments.of(
            "UPDATE t SET n = 1 WHERE n = 2", "UPDATE t SET n = 2 WHERE n = 1", "concerns"),
        Arguments.of("DELETE FROM t WHERE n = 2", "UPDATE t SET n = 2 WHERE n = 1", "concerns"),
        Arguments.of("UPDATE t SET n = 0 WHERE n = 1", "INSERT INTO t VALUES (20, 1)", "concerns"),
        Arguments.of(UPSERT.formatted(20), UPSERT.formatted(20), "concerns"),
        Arguments.of(ADD.formatted(20), ADD.formatted(20), "concerns"),
        Arguments.of(
            "WITH s AS (SELECT 20 AS id, 1 AS n) MERGE INTO t USING s ON t.id = s.id WHEN NOT MATCHED THEN INSERT *",
            ADD.formatted(20),
            "concerns"),
        Arguments.of(
            "MERGE INTO t USING (SELECT explode(array(1, 20)) AS id, 1 AS n) s ON t.id = s.id WHEN NOT MATCHED THEN INSERT *",
            "DELETE FROM t WHERE id = 1",
            "concerns"),
        Arguments.of(
            "MERGE INTO t USING (SELECT 1 AS id) s ON t.id = s.id WHEN NOT MATCHED BY SOURCE AND n > 8 THEN DELETE",
            "INSERT INTO t VALUES (20, 20)",
            "concerns"),
        Arguments.of(
            "UPDATE t SET n = (SELECT max(n) FROM t) WHERE id = 1",
            "INSERT INTO t VALUES (20, 20)",
            "concerns"),
        Arguments.of(
            "DELETE FROM t WHERE id = 1",
            "CALL molap.system.rewrite_data_files('db.t', map('rewrite-all', 'true'))",
            "same files"));
  }

  @ParameterizedTest
  @MethodSource("conflicting")
  void theSlowOneFailsAndLeavesNothing(String slow, String quick, String reason) {
    Runnable planned = plan(slow);
    warehouse.sql(quick);
    List<String> rows = warehouse.lines("SELECT * FROM t ORDER BY ALL");
    assertThatThrownBy(planned::run).hasMessageContainingAll(reason, "Nothing was changed");
    assertThat(warehouse.lines("SELECT * FROM t ORDER BY ALL")).isEqualTo(rows);
    assertThat(
            warehouse.sql(
                "CALL molap.system.remove_orphan_files('db.t', TIMESTAMP '2999-01-01 00:00:00')"))
        .isEmpty();
  }

  @Test
  void aDeleteDoesNotPassAnAppendThatAnotherStatementHasRead() {
    Runnable planned = plan("DELETE FROM t WHERE n + 0 = 1");
    warehouse.sql("INSERT INTO t VALUES (20, 1)");
    warehouse.sql("UPDATE t SET n = (SELECT count(*) * 100 FROM t WHERE n = 1) WHERE id = 0");
    assertThatThrownBy(planned::run).hasMessageContaining("concerns");
  }

  @Test
  void aMergeNoticesAKeyThatItsSourceGainedAfterItWasLoaded() {
    warehouse.create("u", "SELECT 1 AS id, 1 AS n");
    warehouse.spark().table("u").createOrReplaceTempView("early");
    warehouse.sql("INSERT INTO u VALUES (20, 5)");
    Runnable planned =
        plan(
            "MERGE INTO t USING early s ON t.id = s.id WHEN MATCHED THEN UPDATE SET * WHEN NOT MATCHED THEN INSERT *");
    warehouse.sql("INSERT INTO t VALUES (20, 99)");
    assertThatThrownBy(planned::run).hasMessageContaining("concerns");
  }

  @Test
  void compactionDoesNotBringDeletedRowsBack() {
    Table table = warehouse.table("t");
    Snapshot base = table.current();
    List<DataFile> packed =
        FileSetWriter.write(
            FileSets.read(warehouse.spark(), base.files()),
            WriteSpec.ofTable(table.location(), base.definition()));
    warehouse.delete("t", "id = 1");
    assertThatThrownBy(
            () ->
                table
                    .begin(base)
                    .repack(List.of(new Transaction.Repacked(base.files().files(), packed))))
        .hasMessageContaining("same files");
    warehouse.assertThatQuery("SELECT * FROM t").matchesStockSpark();
  }

  private Runnable plan(String statement) {
    org.apache.spark.sql.classic.SparkSession spark =
        (org.apache.spark.sql.classic.SparkSession) warehouse.spark();
    SparkSession.setActiveSession(spark);
    try {
      QueryExecution planned =
          spark
              .sessionState()
              .executePlan(
                  spark.sessionState().sqlParser().parsePlan(statement),
                  CommandExecutionMode.ALL());
      planned.assertAnalyzed();
      return planned::assertCommandExecuted;
    } catch (ParseException e) {
      throw new AssertionError(e);
    }
  }
}
