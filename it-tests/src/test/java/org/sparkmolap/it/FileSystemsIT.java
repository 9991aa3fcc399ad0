package org.sparkmolap.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.sparkmolap.bench.store.S3Server;
import org.sparkmolap.testing.Plans;
import org.sparkmolap.testing.TestSpark;
import org.sparkmolap.workload.Tpch;

/** Racing processes on the local file system, HDFS, viewfs and S3, and the main job on HDFS. */
class FileSystemsIT {
  private static MiniDFSCluster hdfs;
  private static String root;

  @BeforeAll
  static void startHdfs() throws IOException {
    // The cluster binds each of its servers to 127.0.0.1.
    Configuration conf = new Configuration();
    hdfs = new MiniDFSCluster.Builder(conf, TestSpark.newFolder().toFile()).build();
    root = "hdfs://127.0.0.1:" + hdfs.getNameNodePort();
  }

  @AfterAll
  static void stopHdfs() {
    hdfs.shutdown();
  }

  @Test
  void everyAcknowledgedAppendOfThreeProcessesIsThereOnceThoughOneIsKilled() throws Exception {
    try (S3Server s3 = new S3Server()) {
      hdfs.getFileSystem().mkdirs(new Path("/mounted"));
      Map<String, String> hadoop = new HashMap<>(s3.settings("racer"));
      hadoop.put("fs.viewfs.mounttable.view.link./data", root + "/mounted");
      List<String> tables =
          List.of(
              TestSpark.newFolder() + "/raced",
              root + "/raced",
              "viewfs://view/data/raced",
              S3Server.ROOT + "/raced");
      RacingWriters race = RacingWriters.race(tables, hadoop);
      tables.forEach(race::assertEachAcknowledgedBatchIsThereOnce);
    }
  }

  @Test
  void theMainJobAndUpkeepRunOnHdfs() throws IOException {
    Tpch workload = new Tpch(0.01);
    LoadedWorkload tpch =
        new LoadedWorkload(TestSpark.context(), LoadedWorkload.generate(workload), root + "/w");
    tpch.layOut("customer,part", 2);
    tpch.broadcasts(false);
    assertThat(workload.queries().keySet())
        .filteredOn(query -> !Plans.shufflesUnderAJoin(tpch.assertMatchesStockSpark(query)))
        .hasSizeGreaterThanOrEqualTo(10);

    DerivedDataChecks.assertACubeAnswers(tpch.molap, tpch.stock);
    DerivedDataChecks.assertAnIndexAnswers(tpch.molap, tpch.stock);

    SparkSession spark = tpch.molap;
    spark.sql("DELETE FROM nation WHERE n_nationkey < 5");
    spark.sql("CALL system.expire_snapshots('nation', current_timestamp())");
    assertThat(spark.sql("CALL system.remove_orphan_files('nation', current_timestamp())").count())
        .isZero();
    assertThat(spark.sql("CALL system.verify('nation')").collectAsList())
        .hasSize(2)
        .allMatch(row -> row.getString(1).equals("ok"));
    spark.sql("ALTER TABLE nation RENAME TO country");
    assertThat(spark.table("country").count()).isEqualTo(20);
    spark.sql("DROP NAMESPACE " + workload.name() + " CASCADE");
    assertThat(hdfs.getFileSystem().listStatus(new Path("/w"))).isEmpty();
  }
}
