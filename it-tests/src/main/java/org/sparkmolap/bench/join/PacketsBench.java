package org.sparkmolap.bench.join;

import java.io.IOException;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import org.sparkmolap.bench.measure.Results;
import org.sparkmolap.bench.measure.Times;
import org.sparkmolap.bench.measure.Times.Timed;
import org.sparkmolap.cli.TextTable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/**
 * The paper's experiment: packets of even sizes against triangular ones, in which the k-th packet
 * is k times as large as the first. Each method gets keys that make its own packets so.
 */
@Command(
    name = "join-packets",
    description = "Even against triangular packet sizes, beside a static hybrid hash join.")
public final class PacketsBench implements Callable<Integer> {
  private static final int PROBES_FOR_EACH_KEY = 2;

  @Option(names = "--rows", description = "Build rows. There are twice as many probe rows.")
  private int rows = 500_000;

  @Option(
      names = "--fractions",
      split = ",",
      description = "Memory sizes: n stands for 1/n of the build side's hash table.")
  private List<Integer> fractions = List.of(2, 4, 8, 16, 32);

  @Option(names = "--passes", description = "The best time counts.")
  private int passes = 3;

  @Override
  public Integer call() throws IOException {
    TextTable table =
        new TextTable(
            List.of(
                "Method",
                "Memory",
                "Packets",
                "Rows spilled, even",
                "triangular",
                "Ratio",
                "Time, even",
                "triangular",
                "Ratio"));
    try (Rig rig = new Rig()) {
      for (int fraction : fractions) {
        long memory = (long) rows * HybridHash.TABLE_BYTES_PER_ROW / fraction;
        table.add(measure("destaging", fraction, new JoinMethod.Destaging(rig, memory)));
        table.add(measure("hybrid hash", fraction, new HybridHash(rig, memory, rows)));
      }
    }
    Results.print(table);
    return 0;
  }

  private List<String> measure(String name, int fraction, JoinMethod method) {
    List<int[]> keys = List.of(keys(method, false), keys(method, true));
    long[] spilled = new long[2];
    double[] seconds = {Double.MAX_VALUE, Double.MAX_VALUE};
    for (int run = 0; run < 2 * passes; run++) {
      int shape = run % 2;
      Rig.Rows build = Rig.rows(keys.get(shape), 1);
      Rig.Rows probe = Rig.rows(keys.get(shape), PROBES_FOR_EACH_KEY);
      Timed<JoinMethod.Outcome> timed = Times.of(() -> method.join(build, probe));
      JoinMethod.Outcome outcome = timed.result();
      seconds[shape] = Math.min(seconds[shape], timed.seconds());
      spilled[shape] = outcome.rowsSpilled();
      Results.requireEqual(name, outcome.results(), (long) rows * PROBES_FOR_EACH_KEY);
    }
    return List.of(
        name,
        "1/" + fraction,
        TextTable.count(method.packets()),
        TextTable.count(spilled[0]),
        TextTable.count(spilled[1]),
        TextTable.times((double) spilled[1] / (double) spilled[0]),
        TextTable.seconds(seconds[0]),
        TextTable.seconds(seconds[1]),
        TextTable.times(seconds[1] / seconds[0]));
  }

  /** Distinct keys that are scattered over all integers. */
  private int[] keys(JoinMethod method, boolean triangular) {
    Random random = new Random(1);
    return IntStream.iterate(0, key -> key + 0x9E3779B1)
        .filter(key -> !triangular || random.nextInt(method.packets()) <= method.packetOf(key))
        .limit(rows)
        .toArray();
  }
}
