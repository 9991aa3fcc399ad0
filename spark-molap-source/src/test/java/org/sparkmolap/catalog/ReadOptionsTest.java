package org.sparkmolap.catalog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sparkmolap.MolapCatalog;
import org.sparkmolap.TestWarehouse;
import org.sparkmolap.testing.TestSpark;

class ReadOptionsTest {
  private static final TestWarehouse WAREHOUSE = new TestWarehouse();
  private static String path;

  @BeforeAll
  static void createTable() {
    WAREHOUSE.create("t", "SELECT id, id % 3 AS g FROM range(9)");
    WAREHOUSE.sql("CALL system.create_cube('t', 'c', array('g'), array('count(*)'))");
    path = WAREHOUSE.table("t").folder().toString();
  }

  @ParameterizedTest
  @CsvSource({
    "snapshot-id, 1, molap calls it versionAsOf",
    "as-of-timestamp, 1700000000000, molap calls it timestampAsOf",
    "branch, audit, no branches",
    "tag, v1, no branches or tags",
    "STARTINGVERSION, 1, Set readChangeFeed",
    "start-snapshot-id, 1, startingVersion",
    "modifiedAfter, 2020-01-01T00:00:00, timestampAsOf",
    "pathGlobFilter, a*, a filter",
    "ignoreCorruptFiles, true, verify"
  })
  void anOptionThatAsksForOtherRowsIsRefused(String option, String value, String message) {
    SparkSession catalogOnly = TestSpark.stock();
    catalogOnly.conf().set("spark.sql.catalog.molap", MolapCatalog.class.getName());
    catalogOnly.conf().set("spark.sql.catalog.molap.warehouse", WAREHOUSE.folder().toString());
    for (SparkSession spark : List.of(WAREHOUSE.spark(), catalogOnly)) {
      DataFrameReader reader = spark.read().format("molap").option(option, value);
      assertThatThrownBy(() -> reader.load(path).count()).hasMessageContaining(message);
      assertThatThrownBy(() -> reader.table("molap.db.t").groupBy("g").count().collect())
          .hasMessageContaining(message);
    }
    WAREHOUSE.assertFails(
        "SELECT (SELECT count(*) FROM t WITH ('%s' = '%s'))".formatted(option, value), message);
  }

  @Test
  void anOptionThatChangesNoRowPasses() {
    DataFrameReader reader =
        WAREHOUSE
            .spark()
            .read()
            .format("molap")
            .option("readChangeFeed", false)
            .option("branch", "main")
            .option("mergeSchema", true)
            .option("split-size", 1);

    assertThat(reader.load(path).count()).isEqualTo(9);
  }

  @Test
  void aGivenSchemaMustBeTheTablesOwn() {
    DataFrameReader reader = WAREHOUSE.stock().read().format("molap");

    assertThat(reader.schema("ID BIGINT, g BIGINT").load(path).count()).isEqualTo(9);
    assertThatThrownBy(() -> reader.schema("g STRING").load(path).collect())
        .hasMessageContaining("the table has its own");
  }
}
