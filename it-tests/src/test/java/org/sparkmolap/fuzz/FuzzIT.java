package org.sparkmolap.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.spark.SparkContext;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.sparkmolap.fuzz.Verdict.Kind;
import org.sparkmolap.testing.TestSpark;

/** Seeded histories and queries beside stock Spark. docs/fuzzing.md says how to run it for long. */
class FuzzIT {
  private static final int FIRST_SEED = Integer.getInteger("fuzz.seed", 1);
  private static final int HISTORIES = Integer.getInteger("fuzz.histories", 1);
  private static final int QUERIES = Integer.getInteger("fuzz.queries", 60);
  private static final int REPLAYS = Integer.getInteger("fuzz.replays", 150);

  private final Tally tally = new Tally();
  private final List<String> faults = new ArrayList<>();

  /** Shrinking is slow, so each symptom is shrunk once for a seed. */
  private final Set<String> shrunk = new HashSet<>();

  /** By default each sort and aggregate of a few rows would clear a page of many megabytes. */
  @BeforeAll
  static void startAContextForTinyQueries() {
    stopTheContext();
    SparkContext.getOrCreate(
        TestSpark.conf()
            .set("spark.buffer.pageSize", "64k")
            .set("spark.shuffle.compress", "false")
            .set("spark.broadcast.compress", "false")
            .set("spark.broadcast.blockSize", "64k"));
  }

  @AfterAll
  static void stopTheContext() {
    TestSpark.context().stop();
  }

  @Test
  void everyAnswerEqualsStockSparks() {
    for (int seed = FIRST_SEED; seed < FIRST_SEED + HISTORIES; seed++) {
      run(seed);
      System.out.printf(
          "Seed %d done: %d queries agree, %d of them with our plans, %d faults%n",
          seed, tally.get(Tally.AGREED), tally.get(Tally.OURS), faults.size());
    }
    System.out.println(tally);

    assertThat(faults).isEmpty();
    long agreed = tally.get(Tally.AGREED);
    assertThat(tally.get(Tally.OURS)).as(Tally.OURS).isGreaterThan(agreed / 2);
    assertThat(tally.get(Tally.NOT_EMPTY)).as(Tally.NOT_EMPTY).isGreaterThan(agreed / 2);
    assertThat(tally.get(Tally.LAYOUT)).as(Tally.LAYOUT).isPositive();
    assertThat(tally.get(Tally.CUBE)).as(Tally.CUBE).isPositive();
    assertThat(tally.get(Tally.UNDECIDED)).as(Tally.UNDECIDED).isLessThan(agreed / 20);
  }

  private void run(int seed) {
    List<Step> steps = History.draw(seed, QUERIES);
    try (Trial trial = new Trial()) {
      for (int i = 0; i < steps.size(); i++) {
        Step step = steps.get(i);
        Verdict verdict = trial.run(step);
        tally.add(step, verdict);
        if (verdict.kind() == Kind.FAULT) {
          report(seed, steps.subList(0, i + 1), trial.lastSql(), verdict);
        } else if (Boolean.getBoolean("fuzz.verbose") && !verdict.kind().isAsWanted()) {
          System.out.printf(
              "-- %s%n%s%n%s%n", verdict.kind(), trial.lastSql(), verdict.explanation());
        }
        // After such a statement the two sides no longer hold the same rows.
        if (verdict.kind() == Kind.ABANDONED || (verdict.kind() == Kind.FAULT && !step.isQuery())) {
          return;
        }
      }
    }
  }

  private void report(int seed, List<Step> steps, String sql, Verdict verdict) {
    String fault =
        "-Dfuzz.seed=%d -Dfuzz.queries=%d, step %d: %s"
            .formatted(seed, QUERIES, steps.size(), verdict.symptom());
    faults.add(fault);
    System.out.printf("-- %s%n%s%n%s%n", fault, sql, verdict.explanation());
    if (REPLAYS > 0 && shrunk.add(seed + verdict.symptom())) {
      System.out.println(new Shrinker(steps, verdict, REPLAYS).script());
    }
  }
}
