package org.sparkmolap.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.spark.SparkConf;
import org.apache.spark.TaskContext;
import org.apache.spark.deploy.LocalSparkCluster;
import org.apache.spark.deploy.worker.Worker$;
import org.apache.spark.rpc.RpcEnv;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.sparkmolap.testing.TestSpark;
import scala.Option;

/**
 * A write whose task runs twice at once. Spark speculates only on another host, so the two workers
 * use two names of the loopback address.
 */
class SpeculativeWriteIT {
  private static final int ROWS = 10_000;
  private static final String MARKER = "test.straggler.marker";
  private static LocalSparkCluster cluster;
  private static List<RpcEnv> workers;
  private static SparkSession spark;

  /**
   * The first attempt of the first task hangs, deaf to interrupts, once its data file is on disk in
   * full. Its copy does not finish before that.
   */
  public static final class StragglingFileSystem extends RawLocalFileSystem {
    @Override
    public FSDataOutputStream create(Path file, boolean overwrite) throws IOException {
      TaskContext task = TaskContext.get();
      File marker = new File(getConf().get(MARKER));
      return new FSDataOutputStream(super.create(file, overwrite), null) {
        @Override
        public void close() throws IOException {
          super.close();
          if (task == null || task.partitionId() != 0) {
            return;
          }
          boolean straggler = task.attemptNumber() == 0;
          if (straggler) {
            Files.writeString(marker.toPath(), file.getName());
          }
          while (straggler || !marker.exists()) {
            var unused = Thread.interrupted();
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(20));
          }
        }
      };
    }
  }

  @BeforeAll
  static void start() throws IOException {
    // The cluster's own workers would take the JVM's host name, which any local context changes.
    cluster = LocalSparkCluster.apply(0, 1, 1024, TestSpark.conf());
    String[] masters = cluster.start();
    workers = List.of(worker("127.0.0.1", masters), worker("localhost", masters));
    String testClasses =
        SpeculativeWriteIT.class.getProtectionDomain().getCodeSource().getLocation().getPath();
    SparkConf conf =
        TestSpark.conf()
            .set("spark.executor.extraClassPath", testClasses)
            .set("spark.speculation", "true")
            .set("spark.speculation.multiplier", "1")
            .set("spark.speculation.efficiency.enabled", "false")
            .set("spark.speculation.task.duration.threshold", "1s");
    spark = SparkSession.builder().sparkContext(LocalCluster.start(masters[0], 2, conf)).create();
  }

  private static RpcEnv worker(String host, String[] masters) {
    String folder = TestSpark.newFolder().toString();
    return Worker$.MODULE$.startRpcEnvAndEndpoint(
        host, 0, 0, 1, 1024, masters, folder, Option.empty(), TestSpark.conf(), Option.empty());
  }

  @AfterAll
  static void stop() {
    spark.stop();
    workers.forEach(RpcEnv::shutdown);
    workers.forEach(RpcEnv::awaitTermination);
    cluster.stop();
  }

  @Test
  @Timeout(value = 3, unit = TimeUnit.MINUTES)
  void aStragglerThatWroteItsFileAddsNoRowAndLeavesNoFile(@TempDir File folder) throws IOException {
    File table = new File(folder, "table");
    File marker = new File(folder, "marker");

    spark
        .range(0, ROWS, 1, 2)
        .selectExpr("id", "id % 10 AS a")
        .write()
        .format("molap")
        .option("dimensions", "a")
        .option("fs.file.impl", StragglingFileSystem.class.getName())
        .option("fs.file.impl.disable.cache", "true")
        .option(MARKER, marker.toString())
        .save(table.toString());

    Dataset<Row> rows = spark.read().format("molap").load(table.toString());
    assertThat(rows.selectExpr("count(*)", "count(DISTINCT id)").first())
        .hasToString("[%1$d,%1$d]".formatted(ROWS));
    assertThat(new File(table, "data").list())
        .doesNotContain(Files.readString(marker.toPath()))
        .hasSize((int) rows.selectExpr("input_file_name()").distinct().count());
  }
}
