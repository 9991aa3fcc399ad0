package org.sparkmolap.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.sparkmolap.cli.Sessions;
import org.sparkmolap.testing.QueryAssert;
import org.sparkmolap.testing.TestSpark;

/**
 * Processes merge, append, compact and refresh at once, and one is killed. Each statement's effect
 * depends on the rows that it finds, so replaying the commits in their order gives the table's rows
 * only if they were serializable.
 */
class RacingChangesIT {
  private static final int WRITERS = 3;
  private static final int ACCOUNTS = 12;
  private static final String DONE = "done ";

  private final Path folder = TestSpark.newFolder();

  /**
   * The arguments are the warehouse and the writer's number. It runs until it is killed or its
   * input ends.
   */
  public static void main(String[] arguments) {
    Sessions.quietLog();
    SparkSession spark = Sessions.molap(TestSpark.context(), arguments[0]);
    int writer = Integer.parseInt(arguments[1]);
    Random random = new Random(writer);
    CompletableFuture<?> parent = CompletableFuture.runAsync(RacingWriters::awaitEndOfInput);
    for (int step = 0; !parent.isDone(); step++) {
      int stamp = 100 * step + writer;
      int kind = (step + writer) % 5;
      try {
        spark.sql(
            switch (kind) {
              case 0 ->
                  "INSERT INTO account VALUES (%d, %d, 1, %1$d)".formatted(1000 + stamp, writer);
              case 1 -> "CALL system.rewrite_data_files('default.account')";
              case 2 -> writer == 0 ? "CALL system.refresh('default')" : merge(stamp, random);
              default -> merge(stamp, random);
            });
        System.out.println(
            DONE
                + (kind == 1 || (kind == 2 && writer == 0)
                    ? -1
                    : kind == 0 ? 1000 + stamp : stamp));
      } catch (RuntimeException e) {
        if (!String.valueOf(e.getMessage()).contains("Nothing was changed")) {
          throw e;
        }
      }
    }
    spark.stop();
  }

  /**
   * Counts up, or opens, one account, and moves it to another owner. The stamp tells the statement
   * from all others.
   */
  private static String merge(int stamp, Random random) {
    return """
        MERGE INTO account a USING (SELECT %d AS id, %d AS owner, 1 AS n, %d AS stamp) s ON a.id = s.id
        WHEN MATCHED THEN UPDATE SET n = a.n + 1, owner = s.owner, stamp = s.stamp
        WHEN NOT MATCHED THEN INSERT *"""
        .formatted(random.nextInt(ACCOUNTS), random.nextInt(WRITERS), stamp);
  }

  @Test
  void theRowsAreThoseOfTheCommitsInTheirOrder() throws Exception {
    SparkSession spark =
        Sessions.molap(TestSpark.context(), folder.resolve("warehouse").toString());
    spark.sql("CREATE TABLE owner (id INT, CONSTRAINT pk PRIMARY KEY (id))");
    spark.sql(
        "CREATE TABLE account (id INT, owner INT, n INT, stamp INT, CONSTRAINT pk PRIMARY KEY (id), CONSTRAINT fk FOREIGN KEY (owner) REFERENCES owner (id))");
    spark.sql("INSERT INTO owner SELECT * FROM range(3)");
    spark.sql("INSERT INTO account SELECT id, 0, 0, -1 FROM range(6)");
    spark.sql("CALL system.phi_partition('default', buckets => 2, placements => 'owner')");
    spark.sql("CALL system.create_cube('default.account', 'c', array('owner'), array('sum(n)'))");
    race();

    Map<Integer, Row> replayed = new HashMap<>();
    spark
        .sql("SELECT * FROM account VERSION AS OF 2")
        .collectAsList()
        .forEach(row -> replayed.put(row.getInt(0), row));
    List<Integer> stamps = new ArrayList<>();
    for (Row written :
        spark
            .sql(
                "SELECT * FROM account.changes WITH (startingVersion = 3) WHERE _change_type IN ('insert', 'update_postimage') ORDER BY _commit_version")
            .collectAsList()) {
      stamps.add(written.getInt(3));
      replayed.compute(
          written.getInt(0),
          (id, old) ->
              RowFactory.create(
                  id, written.get(1), old == null ? 1 : old.getInt(2) + 1, written.get(3)));
    }
    assertThat(spark.sql("SELECT * FROM account").collectAsList())
        .containsExactlyInAnyOrderElementsOf(replayed.values());
    // Only the killed writer may have committed once more than it said.
    List<Integer> acknowledged =
        IntStream.range(0, WRITERS)
            .boxed()
            .flatMap(writer -> done(writer).stream())
            .filter(stamp -> stamp >= 0)
            .toList();
    assertThat(stamps)
        .containsAll(acknowledged)
        .hasSizeBetween(acknowledged.size(), acknowledged.size() + 1);

    assertThat(spark.sql("CALL system.refresh('default')").collectAsList())
        .extracting(row -> row.<String>getAs("action"))
        .isSubsetOf("none", "extended");
    SparkSession stock = TestSpark.stock();
    stock
        .createDataFrame(List.copyOf(replayed.values()), spark.table("account").schema())
        .createOrReplaceTempView("account");
    stock.sql("SELECT int(id) AS id FROM range(3)").createOrReplaceTempView("owner");
    spark.conf().set("spark.sql.autoBroadcastJoinThreshold", "-1");
    QueryAssert.assertThatQuery(
            spark, stock, "SELECT * FROM account a JOIN owner o ON a.owner = o.id")
        .matchesStockSpark()
        .hasNoShuffle();
    assertThat(
            QueryAssert.assertThatQuery(
                    spark, stock, "SELECT owner, sum(n) FROM account GROUP BY owner")
                .matchesStockSpark()
                .plan()
                .toString())
        .contains("MolapCube");
  }

  private void race() throws IOException, InterruptedException {
    List<Process> writers = new ArrayList<>();
    try {
      for (int writer = 0; writer < WRITERS; writer++) {
        writers.add(
            RacingWriters.fork(
                RacingChangesIT.class,
                List.of(folder.resolve("warehouse").toString(), Integer.toString(writer)),
                Map.of(),
                folder.resolve(writer + ".out")));
      }
      await(writers, Integer.getInteger("race.steps", 3));
      writers.get(WRITERS - 1).destroyForcibly().waitFor();
      await(writers.subList(0, WRITERS - 1), 2);
      for (Process writer : writers.subList(0, WRITERS - 1)) {
        writer.getOutputStream().close();
      }
      for (int writer = 0; writer < WRITERS - 1; writer++) {
        assertThat(writers.get(writer).waitFor()).as(output(writer)).isZero();
      }
    } finally {
      writers.forEach(Process::destroyForcibly);
    }
  }

  /** Until each has done so many more statements. */
  private void await(List<Process> writers, int more) throws InterruptedException {
    List<Integer> before =
        IntStream.range(0, writers.size()).mapToObj(writer -> done(writer).size()).toList();
    long deadline = System.nanoTime() + Duration.ofMinutes(10).toNanos();
    for (int writer = 0; writer < writers.size(); writer++) {
      while (done(writer).size() < before.get(writer) + more) {
        assertThat(writers.get(writer).isAlive() && System.nanoTime() - deadline < 0)
            .as(output(writer))
            .isTrue();
        Thread.sleep(100);
      }
    }
  }

  private List<Integer> done(int writer) {
    return output(writer)
        .lines()
        .filter(line -> line.matches(DONE + "-?\\d+"))
        .map(line -> Integer.valueOf(line.substring(DONE.length())))
        .toList();
  }

  private String output(int writer) {
    return org.assertj.core.util.Files.contentOf(
        folder.resolve(writer + ".out").toFile(), StandardCharsets.UTF_8);
  }
}
