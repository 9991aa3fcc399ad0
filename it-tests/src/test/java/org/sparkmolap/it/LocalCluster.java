package org.sparkmolap.it;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.SparkContext$;
import org.apache.spark.TestUtils$;

/** Executors in processes of their own, which have Spark and get the bundle as users send it. */
final class LocalCluster {
  private LocalCluster() {}

  /** Stops the shared context, and starts one whose executors have one core each. */
  static SparkContext start(int executors, SparkConf conf) throws IOException {
    return start("local-cluster[" + executors + ",1,1024]", executors, conf);
  }

  /** The same, on the workers of a given master. */
  static SparkContext start(String master, int executors, SparkConf conf) throws IOException {
    SparkContext$.MODULE$.getActive().foreach(LocalCluster::stop);
    conf.setMaster(master)
        .set("spark.jars", System.getProperty("molap.bundle"))
        .set("spark.executor.extraJavaOptions", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC")
        .setExecutorEnv("SPARK_SCALA_VERSION", "2.13")
        .setExecutorEnv("SPARK_LOCAL_IP", "127.0.0.1");
    installSpark();
    SparkContext context = new SparkContext(conf);
    TestUtils$.MODULE$.waitUntilExecutorsUp(context, executors, TimeUnit.MINUTES.toMillis(3));
    return context;
  }

  /** The process of one of this JVM's executors. */
  static ProcessHandle process(String executorId) {
    return ProcessHandle.current()
        .children()
        .filter(
            child ->
                child.info().commandLine().orElse("").contains("--executor-id " + executorId + " "))
        .findFirst()
        .orElseThrow();
  }

  private static boolean stop(SparkContext context) {
    context.stop();
    return true;
  }

  /**
   * Workers start executors from $SPARK_HOME, which Maven sets. It gets the libraries on this class
   * path, and nothing that this project built.
   */
  private static void installSpark() throws IOException {
    Path jars = Path.of(System.getenv("SPARK_HOME"), "jars");
    if (Files.exists(jars)) {
      return;
    }
    Files.createDirectories(jars);
    List<String> entries = List.of(System.getProperty("java.class.path").split(File.pathSeparator));
    for (String entry : entries) {
      Path jar = Path.of(entry).toAbsolutePath();
      if (entry.endsWith(".jar") && !jar.getParent().endsWith("target")) {
        Files.createSymbolicLink(jars.resolve(entries.indexOf(entry) + ".jar"), jar);
      }
    }
  }
}
