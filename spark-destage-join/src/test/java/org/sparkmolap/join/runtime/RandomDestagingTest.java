package org.sparkmolap.join.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import java.util.stream.LongStream;
import org.apache.spark.SparkConf;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Seeded joins against a nested loop, while another operator takes memory at random moments. {@code
 * -Djoin.cases} sets their number and {@code -Djoin.seed} the first seed.
 */
class RandomDestagingTest {
  private static final int CASES = Integer.getInteger("join.cases", 330);
  private static final int FIRST_SEED = Integer.getInteger("join.seed", 0);
  private static final long ABSENT = -1;

  private static final List<JoinShape> SHAPES =
      List.of(
          new JoinShape(true, RowRetention.DROPPED, RowRetention.DROPPED, 1, 1),
          new JoinShape(true, RowRetention.KEPT_IF_UNMATCHED, RowRetention.DROPPED, 1, 1),
          new JoinShape(true, RowRetention.DROPPED, RowRetention.KEPT_IF_UNMATCHED, 1, 1),
          new JoinShape(true, RowRetention.KEPT_IF_UNMATCHED, RowRetention.KEPT_IF_UNMATCHED, 1, 1),
          new JoinShape(true, RowRetention.KEPT_IF_UNMATCHED, RowRetention.KEPT_IF_UNMATCHED, 1, 1),
          new JoinShape(false, RowRetention.KEPT_IF_MATCHED, RowRetention.DROPPED, 1, 1),
          new JoinShape(false, RowRetention.DROPPED, RowRetention.KEPT_IF_MATCHED, 1, 1),
          new JoinShape(false, RowRetention.KEPT_IF_UNMATCHED, RowRetention.DROPPED, 1, 1),
          new JoinShape(false, RowRetention.DROPPED, RowRetention.KEPT_IF_UNMATCHED, 1, 1),
          new JoinShape(false, RowRetention.KEPT, RowRetention.DROPPED, 1, 1),
          new JoinShape(false, RowRetention.DROPPED, RowRetention.KEPT, 1, 1));

  @TempDir Path folder;

  @Test
  void agreesWithANestedLoopAndTakesEveryPath() {
    Map<String, Long> totals = new TreeMap<>();
    for (int seed = FIRST_SEED; seed < FIRST_SEED + CASES; seed++) {
      JoinStatistics done;
      try {
        done = new Case(seed, folder).run();
      } catch (RuntimeException | AssertionError e) {
        throw new AssertionError("Fails with -Djoin.seed=" + seed, e);
      }
      totals.merge("destaged", done.packetsDestaged(), Long::sum);
      totals.merge("recursion twice over", done.recursionDepth() / 2L, Long::sum);
      totals.merge("swapped", done.packetsSwapped(), Long::sum);
      totals.merge("blocks", done.blocksJoined(), Long::sum);
      totals.merge("filtered", done.rowsFilteredEarly(), Long::sum);
      totals.merge("in memory", done.packetsDestaged() == 0 ? 1L : 0L, Long::sum);
    }
    assertThat(totals).allSatisfy((path, total) -> assertThat(total).as(path).isPositive());
  }

  private static final class Case {
    private final Random random;
    private final JoinShape shape;
    private final TestTask task;
    private final int oneMatchIn;
    private final int rivalOneIn;
    private final Long[] build;
    private final Long[] probe;
    private final LongStream.Builder results = LongStream.builder();

    Case(int seed, Path folder) {
      random = new Random(seed * 0x9E3779B97F4A7C15L);
      shape = SHAPES.get(seed % SHAPES.size());
      SparkConf conf = new SparkConf(false).set("spark.shuffle.spill.compress", "false");
      task = new TestTask(folder, 2048L << random.nextInt(9), random.nextBoolean(), conf);
      oneMatchIn = List.of(1, 1, 3, 200).get(random.nextInt(4));
      rivalOneIn = List.of(5, 200, 3000, Integer.MAX_VALUE).get(random.nextInt(4));
      long stride = random.nextBoolean() ? 1 + random.nextInt(3) : random.nextLong();
      long least = List.of(-50L, Long.MIN_VALUE, Long.MAX_VALUE - 300).get(random.nextInt(3));
      build = keys(least, stride);
      probe = keys(least, stride);
    }

    private Long[] keys(long least, long stride) {
      Long[] keys = new Long[random.nextInt(10) == 0 ? random.nextInt(3) : random.nextInt(700)];
      int hotPercent = List.of(0, 0, 30, 100).get(random.nextInt(4));
      int hotKeys = 1 + random.nextInt(3);
      for (int i = 0; i < keys.length; i++) {
        long number = random.nextInt(random.nextInt(100) < hotPercent ? hotKeys : 600);
        keys[i] = random.nextInt(20) == 0 ? null : least + number * stride;
      }
      return keys;
    }

    JoinStatistics run() {
      BiPredicate<UnsafeRow, UnsafeRow> condition =
          oneMatchIn == 1 ? null : (p, b) -> satisfies(p.getLong(0), b.getLong(0));
      try (DestagingJoin join = task.open(shape, condition)) {
        for (int id = 0; id < build.length; id++) {
          if (build[id] == null) {
            join.table().addKeyless(row(id));
          } else {
            join.table().add(build[id], row(id));
          }
          letRivalRun();
        }
        join.endBuild();
        for (int id = 0; id < probe.length && join.wantsProbeRows(); id++) {
          letRivalRun();
          if (probe[id] == null) {
            join.probeKeyless(row(id));
          } else {
            join.probe(probe[id], row(id));
          }
          collect(join);
        }
        join.endProbe();
        collect(join);
        // Already, with no call of close.
        task.assertNothingLeaked();
      }
      assertThat(Arrays.equals(results.build().sorted().toArray(), expected())).isTrue();
      return task.statistics;
    }

    private void collect(DestagingJoin join) {
      while (join.advance()) {
        // Before the row is read, which must survive it.
        letRivalRun();
        JoinResult result = join.result();
        results.add(encode(id(result.probe()), id(result.build()), result.matched()));
      }
    }

    private void letRivalRun() {
      if (random.nextInt(rivalOneIn) == 0) {
        task.rival.freeMemory(task.rival.getUsed());
        task.rival.acquireMemory(1 + random.nextLong(task.bytes * 5 / 4));
        if (random.nextInt(4) > 0) {
          task.rival.freeMemory(task.rival.getUsed());
        }
      }
    }

    private long[] expected() {
      LongStream.Builder rows = LongStream.builder();
      boolean[] buildMatched = new boolean[build.length];
      for (int p = 0; p < probe.length; p++) {
        boolean matched = false;
        for (int b = 0; b < build.length; b++) {
          if (probe[p] != null && probe[p].equals(build[b]) && satisfies(p, b)) {
            matched = true;
            buildMatched[b] = true;
            if (shape.returnsPairs()) {
              rows.add(encode(p, b, true));
            }
          }
        }
        if (shape.probeFate().keeps(matched)) {
          rows.add(encode(p, ABSENT, matched));
        }
      }
      for (int b = 0; b < build.length; b++) {
        if (shape.buildFate().keeps(buildMatched[b])) {
          rows.add(encode(ABSENT, b, buildMatched[b]));
        }
      }
      return rows.build().sorted().toArray();
    }

    /** Not symmetric, so that it shows if swapped sides reach it in the wrong order. */
    private boolean satisfies(long probeId, long buildId) {
      return (probeId + 2 * buildId) % oneMatchIn == 0;
    }

    /** Now and then larger than a page, a block and the whole memory. */
    private UnsafeRow row(long id) {
      return TestTask.row(id, random.nextInt(900) == 0 ? 9000 : random.nextInt(16));
    }

    private static long id(UnsafeRow row) {
      return row.isNullAt(0) ? ABSENT : row.getLong(0);
    }

    private static long encode(long probeId, long buildId, boolean matched) {
      return ((probeId + 1) * 10_000 + buildId + 1) * 2 + (matched ? 1 : 0);
    }
  }
}
