package org.sparkmolap.it;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.udf;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.spark.SparkContext;
import org.apache.spark.TaskContext;
import org.apache.spark.serializer.KryoSerializer;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.types.DataTypes;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sparkmolap.MolapCatalog;
import org.sparkmolap.testing.TestSpark;

/** Writes on a context that retries tasks, has little memory, and lets Kryo guess no class. */
class RetriedWriteIT {
  private static final int ROWS = 100_000;
  private static final AtomicInteger FAILED_CLOSES = new AtomicInteger();
  private static SparkSession spark;

  /** Fails the first attempt of each task once its data file is on disk in full. */
  public static final class FlakyFileSystem extends RawLocalFileSystem {
    @Override
    public FSDataOutputStream create(Path file, boolean overwrite) throws IOException {
      TaskContext task = TaskContext.get();
      return new FSDataOutputStream(super.create(file, overwrite), null) {
        @Override
        public void close() throws IOException {
          super.close();
          if (task != null && task.attemptNumber() == 0) {
            FAILED_CLOSES.incrementAndGet();
            throw new IOException("Injected");
          }
        }
      };
    }
  }

  @BeforeAll
  static void start() {
    TestSpark.context().stop();
    SparkContext context =
        new SparkContext(
            TestSpark.conf()
                .setMaster("local[2,2]")
                .set("spark.testing.memory", "100000000")
                .set("spark.testing.reservedMemory", "0")
                .set("spark.serializer", KryoSerializer.class.getName())
                .set("spark.kryo.registrationRequired", "true"));
    spark = SparkSession.builder().sparkContext(context).create();
    spark.conf().set("fs.file.impl", FlakyFileSystem.class.getName());
    spark.conf().set("fs.file.impl.disable.cache", "true");
  }

  @AfterAll
  static void stop() {
    spark.stop();
  }

  @Test
  void retriedTasksThatSpillLeaveEachRowOnceAndNoOtherFile(@TempDir File folder) {
    UDF1<Long, Long> skewedAndFlaky =
        id -> {
          if (id % 25_000 == 20_000 && TaskContext.get().attemptNumber() == 0) {
            throw new IllegalStateException("Injected");
          }
          return id % 10 == 0 ? id : 7;
        };
    spark
        .range(0, ROWS, 1, 4)
        .withColumn("a", udf(skewedAndFlaky, DataTypes.LongType).apply(col("id")))
        .selectExpr("*", "repeat('x', 1000) AS ballast")
        .write()
        .format("molap")
        .option("dimensions", "a")
        .save(folder.toString());

    Dataset<Row> table = spark.read().format("molap").load(folder.toString());
    assertThat(table.selectExpr("count(*)", "count(DISTINCT id)").first())
        .hasToString("[%1$d,%1$d]".formatted(ROWS));
    assertThat(FAILED_CLOSES).hasPositiveValue();
    assertThat(new File(folder, "data").list())
        .hasSize((int) table.selectExpr("input_file_name()").distinct().count());
  }

  @Test
  void retriedTasksChangeEachRowOnce(@TempDir File folder) {
    spark.conf().set("spark.sql.catalog.retried", MolapCatalog.class.getName());
    spark.conf().set("spark.sql.catalog.retried.warehouse", folder.toString());
    spark.sql("CREATE TABLE retried.db.t AS SELECT id, 0 AS n FROM range(100)");
    spark.sql("UPDATE retried.db.t SET n = n + 1 WHERE id % 2 = 0");
    spark.sql("DELETE FROM retried.db.t WHERE id % 10 = 0");
    assertThat(spark.sql("SELECT count(*), sum(n) FROM retried.db.t").first())
        .hasToString("[90,40]");
  }
}
