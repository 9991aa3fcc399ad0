package org.sparkmolap.read;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sparkmolap.TestWarehouse;
import org.sparkmolap.base.spill.HeapReservation;
import org.sparkmolap.format.FieldIds;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.TestTables;
import org.sparkmolap.table.storage.FaultyFileSystem;
import org.sparkmolap.testing.QueryAssert;
import org.sparkmolap.testing.TestSpark;

/** Scans through a Hadoop file system, which read ahead. */
class RemoteScanTest {
  private static final String ROWS =
      "SELECT id, id % 50 AS k, unhex(sha2(string(id), 512)) AS a, array(xxhash64(id), NULL) AS b,"
          + " struct(unhex(sha2(string(-id), 512)) AS x, id % 3 AS y) AS c FROM range(%d, %d, 1, 1)";
  private static final int LARGE = 160_000;

  private static SparkSession spark;
  private static SparkSession stock;
  private static String warehouse;

  @BeforeAll
  static void writeALargeFileAndManySmallOnes() {
    warehouse = "faulty://" + TestSpark.newFolder() + "/" + FaultyFileSystem.OBJECT_STORE;
    spark = TestWarehouse.session(warehouse);
    spark
        .conf()
        .set(
            "spark.sql.catalog.molap.hadoop." + FaultyFileSystem.SETTING,
            FaultyFileSystem.class.getName());
    spark.sql("USE molap");
    spark.sql("CREATE TABLE t CLUSTER BY (id) AS " + rows(0, LARGE));
    for (int from = LARGE; from < LARGE + 20; from++) {
      spark.sql("INSERT INTO t " + rows(from, from + 1));
    }
    stock = TestSpark.stock();
    stock.sql(rows(0, LARGE + 20)).createOrReplaceTempView("t");
  }

  @ParameterizedTest
  @ValueSource(strings = {"0", "64m", "64m", "1m"})
  void givesTheSameRowsWhateverTheCacheHolds(String cache) {
    spark.conf().set("spark.molap.cache.size", cache);
    for (String query :
        List.of(
            "SELECT sum(hash(c.x)), count(b) FROM t WHERE id % 2 = 0 AND id > 100000",
            "SELECT sum(hash(*)) FROM t", "SELECT * FROM t WHERE id IN (5, 90000, 160003)")) {
      QueryAssert.assertThatQuery(spark, stock, query).matchesStockSpark().hasNode("BatchScan");
    }
  }

  /** Outside a task there is so little memory that a stripe takes several windows. */
  @Test
  void readsAFileThatIsLargerThanItsMemory() throws IOException {
    FileSet files = TestTables.at(warehouse + "/default/t").current().files();
    assertThat(files.files().get(0).bytes()).isGreaterThan(HeapReservation.FREE_BYTES);
    ContainerScan scan =
        ContainerScan.of(
            spark, new ScanSettings(0, true), files, FieldIds.strip(files.schema()), List.of());
    long sum = 0;
    try (ContainerReader reader = scan.open(FileSlice.whole(files))) {
      while (reader.next()) {
        for (int row = 0; row < reader.get().numRows(); row++) {
          sum += reader.get().column(0).getLong(row) + reader.get().column(2).getBinary(row).length;
        }
      }
      assertThat(reader.metric(ScanMetric.BYTES_READ)).isLessThan(files.bytes() * 11 / 10);
    }
    assertThat(sum).isEqualTo(stock.sql("SELECT sum(id + length(a)) FROM t").first().getLong(0));
  }

  private static String rows(int from, int to) {
    return ROWS.replace("%d, %d", from + ", " + to);
  }
}
