package org.sparkmolap.read;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sparkmolap.TestWarehouse;
import org.sparkmolap.testing.TestSpark;

class InputFilesTest {
  private static final TestWarehouse BOTH =
      new TestWarehouse(TestSpark.newFolder().resolve("with space"));

  @BeforeAll
  static void derive() {
    BOTH.create("t", "SELECT id, id % 3 AS k FROM range(50)").append("t", "SELECT 50, 1");
    BOTH.sql("ALTER TABLE t ADD CONSTRAINT pk PRIMARY KEY (id)");
    BOTH.sql("CALL system.phi_partition('db', placements => 't', buckets => 2)");
    BOTH.sql("CALL system.create_cube('db.t', 'c', array('k'), array('sum(id)'))");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "BatchScan molap.db.t|SELECT * FROM t",
        "BatchScan molap.db.t|SELECT * FROM t WHERE id = 50",
        "LocalTableScan|SELECT max(id) FROM t",
        "MolapBucketScan|SELECT * FROM t a FULL JOIN t b USING (id)",
        "MolapCube|SELECT k, sum(id) FROM t GROUP BY k"
      })
  void aQueryListsItsTablesFilesHoweverItIsRun(String node, String sql) {
    BOTH.assertThatQuery(sql).matchesStockSpark().hasNode(node);

    assertThat(BOTH.spark().sql(sql).inputFiles())
        .hasSize(2)
        .containsExactlyInAnyOrder(filesRead("t"));
  }

  @Test
  void aPathAndThePastListTheirOwnFiles() {
    assertThat(
            BOTH.spark()
                .read()
                .format("molap")
                .load(BOTH.table("t").folder().toString())
                .inputFiles())
        .containsExactlyInAnyOrder(filesRead("t"));
    assertThat(BOTH.spark().sql("SELECT * FROM t VERSION AS OF 1").inputFiles())
        .hasSize(1)
        .containsExactly(filesRead("t VERSION AS OF 1"));
  }

  private static String[] filesRead(String table) {
    return BOTH.column("SELECT DISTINCT input_file_name() FROM " + table).toArray(String[]::new);
  }
}
