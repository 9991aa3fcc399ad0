package org.sparkmolap.it;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.contentOf;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The join's jar needs nothing else of this project. */
class JoinJarIT {
  @Test
  void theJarWorksAlone(@TempDir Path folder) throws IOException, InterruptedException {
    Path home = Path.of(System.getProperty("molap.home"));
    Stream<String> libraries =
        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
            .filter(entry -> !Path.of(entry).startsWith(home));
    Stream<String> ours =
        Stream.of(
                "spark-destage-join/target/spark-destage-join-0.1.0.jar",
                "it-tests/target/test-classes")
            .map(entry -> home.resolve(entry).toString());
    Path output = folder.resolve("output");
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "@" + home.resolve("bin/spark-jvm.args"),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                Stream.concat(ours, libraries).collect(joining(File.pathSeparator)),
                Program.class.getName())
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();

    assertThat(process.waitFor()).as(() -> contentOf(output.toFile())).isZero();
    assertThat(output).content().contains("DestageHashJoin", "Rows: 50000");
  }

  /** A user's program, which knows the extension only by its name. The join has to spill. */
  static final class Program {
    private Program() {}

    public static void main(String[] arguments) {
      SparkSession spark =
          SparkSession.builder()
              .master("local[1]")
              .config("spark.driver.host", "127.0.0.1")
              .config("spark.ui.enabled", false)
              .config("spark.sql.extensions", "org.sparkmolap.join.DestageJoinExtensions")
              .config("spark.sql.autoBroadcastJoinThreshold", -1)
              .config("spark.sql.shuffle.partitions", 1)
              .config("spark.molap.join.maxMemory", "64k")
              .getOrCreate();
      Dataset<Row> join =
          spark.sql("SELECT count(*) FROM range(50000) a JOIN range(100000) b ON a.id * 2 = b.id");
      System.out.println("Rows: " + join.collectAsList().get(0).get(0));
      System.out.println(join.queryExecution().executedPlan());
      spark.stop();
    }
  }
}
