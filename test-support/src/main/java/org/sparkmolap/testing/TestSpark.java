package org.sparkmolap.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.SparkContext$;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.SparkSessionExtensions;
import scala.Function1;
import scala.runtime.BoxedUnit;

/**
 * Sessions for tests. All share one local context, so that a session with an extension and a stock
 * one run side by side.
 */
public final class TestSpark {
  private static final Path FOLDERS = org.assertj.core.util.Files.newTemporaryFolder().toPath();

  static {
    Runtime.getRuntime()
        .addShutdownHook(new Thread(() -> org.assertj.core.util.Files.delete(FOLDERS.toFile())));
  }

  private TestSpark() {}

  /** Settings for a small context on loopback; a test that needs its own context starts here. */
  public static SparkConf conf() {
    return new SparkConf()
        .setMaster("local[2]")
        .setAppName("test")
        .set("spark.driver.host", "127.0.0.1")
        .set("spark.driver.bindAddress", "127.0.0.1")
        .set("spark.ui.enabled", "false")
        .set("spark.unsafe.exceptionOnMemoryLeak", "true")
        .set("spark.sql.shuffle.partitions", "2")
        .set("spark.sql.codegen.fallback", "false")
        .set("spark.sql.codegen.cache.maxEntries", "2000")
        .set("spark.sql.artifact.isolation.enabled", "false")
        .set("spark.sql.warehouse.dir", newFolder().toString());
  }

  /** The shared context. It starts again if a test stopped it. */
  public static SparkContext context() {
    return SparkContext$.MODULE$.getActive().getOrElse(() -> SparkContext.getOrCreate(conf()));
  }

  /** A new session of unchanged Spark. */
  public static SparkSession stock() {
    return withoutSqlTab(SparkSession.builder().sparkContext(context()).create());
  }

  /** A new session with an extension and settings of its own. */
  public static SparkSession extended(
      Function1<SparkSessionExtensions, BoxedUnit> extension, Map<String, String> settings) {
    SparkSession.Builder builder =
        SparkSession.builder().sparkContext(context()).withExtensions(extension);
    settings.forEach(builder::config);
    return withoutSqlTab(builder.create());
  }

  /** Waits until listeners have seen all events. */
  public static void awaitListeners(SparkContext context) throws TimeoutException {
    context.listenerBus().waitUntilEmpty(TimeUnit.MINUTES.toMillis(1));
  }

  /** An empty folder that is removed when the JVM ends. */
  public static Path newFolder() {
    try {
      return Files.createTempDirectory(FOLDERS, "");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * Each session that is built on a running context adds a listener for its own SQL tab, which
   * records every query of every session and is never removed. Hundreds of them slow all tests.
   */
  private static SparkSession withoutSqlTab(SparkSession spark) {
    spark.sparkContext().removeSparkListener(spark.sharedState().statusStore().listener().get());
    return spark;
  }
}
