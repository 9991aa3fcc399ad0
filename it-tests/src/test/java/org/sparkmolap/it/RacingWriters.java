package org.sparkmolap.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.sparkmolap.cli.Sessions;
import org.sparkmolap.testing.TestSpark;

/** Three processes that append numbered batches to the same tables, until one of them is killed. */
final class RacingWriters {
  private static final int WRITERS = 3;
  private static final int BATCH_ROWS = 50;
  private static final int BATCHES_EACH_PHASE = 3;
  private static final String ACKNOWLEDGED = "acknowledged ";
  private static final Duration PATIENCE = Duration.ofMinutes(10);

  private final Path folder = TestSpark.newFolder();
  private final List<Process> processes = new ArrayList<>();
  private final List<String> tables;

  private final Map<String, String> hadoop;

  private RacingWriters(List<String> tables, Map<String, String> hadoop) {
    this.hadoop = hadoop;
    this.tables = tables;
  }

  /** The arguments are the writer's number and the tables. It stops when its input ends. */
  public static void main(String[] arguments) {
    Sessions.quietLog();
    SparkSession spark = TestSpark.stock();
    Thread parent = new Thread(RacingWriters::awaitEndOfInput);
    parent.setDaemon(true);
    parent.start();
    for (int batch = 0; parent.isAlive(); batch++) {
      for (String table : List.of(arguments).subList(1, arguments.length)) {
        spark
            .range(0, BATCH_ROWS, 1, 2)
            .withColumn("writer", functions.lit(Integer.parseInt(arguments[0])))
            .withColumn("batch", functions.lit(batch))
            .write()
            .format("molap")
            .option("dimensions", "id")
            .mode("append")
            .save(table);
        System.out.println(ACKNOWLEDGED + table);
      }
    }
    spark.stop();
  }

  /**
   * Races on tables that need not exist, kills writer 0 with SIGKILL, and lets the others go on.
   */
  static RacingWriters race(List<String> tables, Map<String, String> hadoop)
      throws IOException, InterruptedException {
    RacingWriters race = new RacingWriters(tables, hadoop);
    try {
      for (int writer = 0; writer < WRITERS; writer++) {
        race.start(writer);
      }
      race.awaitMoreBatches(List.of(0, 1, 2));
      race.processes.get(0).destroyForcibly().waitFor();
      race.awaitMoreBatches(List.of(1, 2));
      for (int writer = 1; writer < WRITERS; writer++) {
        race.processes.get(writer).getOutputStream().close();
        assertThat(race.processes.get(writer).waitFor()).as(race.output(writer)).isZero();
      }
    } finally {
      race.processes.forEach(Process::destroyForcibly);
    }
    return race;
  }

  /** Only the killed writer may have one more batch, which it committed and never acknowledged. */
  void assertEachAcknowledgedBatchIsThereOnce(String table) {
    Map<Integer, List<Integer>> batches = new TreeMap<>();
    for (Row row :
        TestSpark.stock()
            .read()
            .options(hadoop)
            .format("molap")
            .load(table)
            .groupBy("writer", "batch")
            .agg(functions.count("id"), functions.count_distinct(functions.col("id")))
            .orderBy("batch")
            .collectAsList()) {
      assertThat(List.of(row.getLong(2), row.getLong(3))).containsOnly((long) BATCH_ROWS);
      batches.computeIfAbsent(row.getInt(0), writer -> new ArrayList<>()).add(row.getInt(1));
    }
    assertThat(batches).hasSize(WRITERS);
    batches.forEach(
        (writer, found) -> {
          int acknowledged = acknowledged(writer, table);
          assertThat(found).hasSizeBetween(acknowledged, acknowledged + (writer == 0 ? 1 : 0));
          assertThat(found).isEqualTo(IntStream.range(0, found.size()).boxed().toList());
        });
  }

  private void start(int writer) throws IOException {
    List<String> arguments =
        Stream.concat(Stream.of(Integer.toString(writer)), tables.stream()).toList();
    processes.add(fork(RacingWriters.class, arguments, hadoop, folder.resolve(writer + ".out")));
  }

  /** Starts a JVM like this one, whose temporary files lie beside its output. */
  static Process fork(
      Class<?> main, List<String> arguments, Map<String, String> hadoop, Path output)
      throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
    command.add("-Djava.io.tmpdir=" + output.getParent());
    hadoop.forEach((key, value) -> command.add("-Dspark.hadoop." + key + "=" + value));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
    command.addAll(arguments);
    return new ProcessBuilder(command)
        .redirectErrorStream(true)
        .redirectOutput(output.toFile())
        .start();
  }

  private void awaitMoreBatches(List<Integer> writers) throws InterruptedException {
    String last = tables.get(tables.size() - 1);
    List<Integer> before = writers.stream().map(writer -> acknowledged(writer, last)).toList();
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    for (int writer : writers) {
      while (acknowledged(writer, last)
          < before.get(writers.indexOf(writer)) + BATCHES_EACH_PHASE) {
        boolean hopeful = processes.get(writer).isAlive() && System.nanoTime() - deadline < 0;
        assertThat(hopeful).as(() -> output(writer)).isTrue();
        Thread.sleep(100);
      }
    }
  }

  private int acknowledged(int writer, String table) {
    return (int) output(writer).lines().filter((ACKNOWLEDGED + table)::equals).count();
  }

  private String output(int writer) {
    try {
      return new String(Files.readAllBytes(folder.resolve(writer + ".out")), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static void awaitEndOfInput() {
    try {
      System.in.transferTo(OutputStream.nullOutputStream());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
