package org.sparkmolap.table;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.sparkmolap.table.storage.FaultyFileSystem;
import org.sparkmolap.testing.TestSpark;

class HadoopOptionsTest {
  @Test
  void theOptionsOfAWriteOrAReadReachItsTasksAndAreNotStored() {
    SparkSession spark = TestSpark.stock();
    String path = "faulty://" + TestSpark.newFolder() + "/" + FaultyFileSystem.OBJECT_STORE;
    Map<String, String> options =
        Map.of(
            FaultyFileSystem.SETTING,
            FaultyFileSystem.class.getName(),
            "fs.faulty.impl.disable.cache",
            "true");

    spark.range(3).write().format("molap").options(options).save(path);

    assertThat(
            spark
                .read()
                .format("molap")
                .options(options)
                .load(path)
                .as(Encoders.LONG())
                .collectAsList())
        .containsExactlyInAnyOrder(0L, 1L, 2L);
    assertThat(TestTables.at(path).current().properties()).isEmpty();
  }
}
