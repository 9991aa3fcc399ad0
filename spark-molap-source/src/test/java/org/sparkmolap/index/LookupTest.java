package org.sparkmolap.index;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sparkmolap.index.Indexes.column;
import static org.sparkmolap.index.Indexes.keyed;

import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.LongAccumulator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sparkmolap.TestWarehouse;
import org.sparkmolap.testing.QueryAssert;

final class LookupTest {
  private static final TestWarehouse SHOP = new TestWarehouse();

  @BeforeAll
  static void createShop() {
    keyed(SHOP, "orders", "SELECT id, array(id, pmod(hash(id), 80000)) parts FROM range(80000)");
    keyed(SHOP, "part", "SELECT int(id) id, pmod(hash(id, 1), 40000) city FROM range(80000)");
    SHOP.sql("CALL molap.system.create_path_index('idx', array('orders.parts', 'part.city'), 2)");
  }

  @AfterEach
  void resetLimit() {
    SHOP.spark().conf().unset(Indexes.MAX_DRIVER_KEYS);
  }

  @Test
  void smallLookupRunsNoJobAndReadsOneContainerForEachKey() {
    int jobsBefore = jobs();
    Dataset<Row> found = SHOP.spark().sql("SELECT id + 1 FROM molap_path_lookup('idx', 1, 20)");
    assertThat(found.where("`(id + 1)` > 0").collectAsList()).isNotEmpty();
    assertThat(((org.apache.spark.sql.classic.Dataset<Row>) found).showString(3, 20, false))
        .contains("(id + 1)");
    assertThat(jobs()).isEqualTo(jobsBefore);

    QueryAssert query = lookup("array(7, 42)", "IN (7, 42)").hasNode("MolapPathLookup");
    long keys = 2 + SHOP.stock().table("part").where("city IN (7, 42)").count();
    long containers =
        column(SHOP.sql("SELECT * FROM part.indexes"), "containers").stream()
            .mapToLong(Long::parseLong)
            .sum();
    assertThat(containers).isGreaterThan(5 * keys);
    assertThat(query.metric("containersRead")).isBetween(2L, keys);
    assertThat(query.metric("containersRead") + query.metric("containersSkipped"))
        .isEqualTo(containers);
  }

  @Test
  void largeLookupStaysOnTheExecutors() {
    lookup("lower => 100", ">= 100")
        .hasNode("MolapLevelProbe")
        .hasNoNode("MolapPathLookup")
        .hasNoNode("Broadcast")
        .hasNoNode("Join");
  }

  @Test
  void lookupThatGrowsMovesToTheExecutors() {
    SHOP.set(Indexes.MAX_DRIVER_KEYS, "300");
    lookup("upper => 100", "<= 100").hasNode("MolapPathLookup").hasNode("MolapLevelProbe");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "array() | IN (NULL)",
        "NULL | IN (NULL)",
        "array(7, NULL, 7, 99999999999) | IN (7)",
        "array(7.0, 8.5) | IN (7.0, 8.5)",
        "array('7') | IN ('7')",
        "values => sequence(5, 30) | BETWEEN 5 AND 30",
        "6.5, 9.5d | BETWEEN 6.5 AND 9.5d",
        "9, 6 | BETWEEN 9 AND 6",
        "NULL, 6 | BETWEEN NULL AND 6",
      })
  void valuesCompareAsInAWhereClause(String arguments, String test) {
    lookup(arguments, test);
  }

  @Test
  void lookupIsARelationLikeAnyOther() {
    String call = "molap_path_lookup('molap.db.idx', array(7, 42))";
    int rows = SHOP.sql("SELECT * FROM " + call).size();
    Dataset<Row> found = SHOP.spark().sql("SELECT * FROM " + call);
    assertThat(found.join(found, "id").count()).isEqualTo(rows);
    assertThat(SHOP.sql("SELECT * FROM orders WHERE id IN (SELECT id FROM " + call + ")"))
        .hasSize(rows);
    assertThat(SHOP.sql("WITH f AS (FROM " + call + ") SELECT * FROM f a JOIN f b ON a.id = b.id"))
        .hasSize(rows);
    assertThat(
            SHOP.spark()
                .sql("FROM molap_path_lookup(?, ?)", new Object[] {"idx", new int[] {7, 42}})
                .collectAsList())
        .hasSize(rows);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "'nope', array(1) | no such index. The indexes in db are: db.idx.",
        "'spark_catalog.db.idx', array(1) | is not a name in a molap catalog",
        "'idx' | takes 2 or 3 arguments",
        "7, array(1) | must be a string",
        "'idx', 7 | values has type INT, and must be an array",
        "'idx', array(rand()) | values is not a constant",
        "'idx', (SELECT array(1)) | values is not a constant",
        "'idx', top => 1 | has no parameter top",
        "'idx', values => array(1), upper => 2 | values or a range, not both",
        "'idx', array(DATE '2020-01-01') | DATATYPE_MISMATCH",
      })
  void badCallIsRefused(String arguments, String message) {
    SHOP.assertFails("SELECT * FROM molap_path_lookup(" + arguments + ")", message);
  }

  /** A reorganisation writes so on a cluster; the tests' two slots give it only one task. */
  @Test
  void backgroundWriteOfSeveralTasksIsPacedAndKeepsEveryEntry() {
    PathIndex index = Indexes.named(SHOP, "idx");
    Level level = index.state("test").levels().get(1);
    Dataset<Row> entries =
        SHOP.spark().range(0, 1000, 1, 5).selectExpr("id key", "id owner1").where("id >= 10");
    LongAccumulator paced = SHOP.spark().sparkContext().longAccumulator();
    try (NewFiles files =
        new NewFiles(
            SparkSession.active(), index, spec -> spec.inBackground(2, () -> () -> paced.add(1)))) {
      assertThat(files.write(entries, level.schema(), new Partitioning(Hash.MOD, 3)))
          .extracting(file -> file.bucket() + ": " + file.rows())
          .containsExactlyInAnyOrder("0: 330", "1: 330", "2: 330");
    }
    assertThat(paced.sum()).as("shuffled, sorted and written").isEqualTo(3 * 990);
  }

  /** A job's id is drawn when it is submitted, so no listener has to catch up. */
  private static int jobs() {
    return SHOP.spark().sparkContext().dagScheduler().numTotalJobs();
  }

  private static QueryAssert lookup(String arguments, String test) {
    String joins =
        "SELECT DISTINCT o.id FROM (SELECT id, explode(parts) part FROM orders) o"
            + " JOIN part p ON o.part = p.id WHERE city "
            + test;
    return Indexes.assertThatLookup(SHOP, "'idx', " + arguments, joins);
  }
}
