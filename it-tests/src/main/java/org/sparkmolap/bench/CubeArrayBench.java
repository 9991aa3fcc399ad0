package org.sparkmolap.bench;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.sparkmolap.bench.measure.Latencies;
import org.sparkmolap.bench.measure.Results;
import org.sparkmolap.cli.TextTable;
import org.sparkmolap.cube.array.CellState;
import org.sparkmolap.cube.array.ExtendibleArray;
import org.sparkmolap.cube.array.Lattice;
import org.sparkmolap.cube.array.ParallelMethod;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Times subarray processing with no Spark: the limit ψ = T / T_FIR, and what each method gains. */
@Command(name = "cube-array", description = "T, T_FIR, psi and the speed-up of both cube methods.")
final class CubeArrayBench implements Runnable {
  /** A sum and a count. */
  private static final CellState STATE =
      new CellState() {
        @Override
        public int words() {
          return 2;
        }

        @Override
        public void merge(long[] from, int fromAt, long[] into, int intoAt) {
          into[intoAt] += from[fromAt];
          into[intoAt + 1] += from[fromAt + 1];
        }
      };

  @Option(names = "--facts", description = "Uniformly random facts.")
  private int facts = 1_000_000;

  @Option(names = "--density", description = "Facts for each base cell.")
  private double density = 0.05;

  @Option(names = "--dimensions", split = ",", description = "How many dimensions each cube has.")
  private List<Integer> dimensions = List.of(3, 4, 5, 6, 7, 8);

  @Option(names = "--threads", description = "Threads of the parallel methods.")
  private int threads = Runtime.getRuntime().availableProcessors();

  @Option(names = "--runs", description = "The best of so many counts.")
  private int runs = 3;

  private record Sequential(long total, long fir, long cells) {}

  @Override
  public void run() {
    TextTable table =
        new TextTable(
            List.of("Dimensions", "Values each", "Cells", "T", "T_FIR", "ψ", "Simple", "Layered"));
    for (int n : dimensions) {
      int values = (int) Math.round(Math.pow(facts / density, 1.0 / n));
      Sequential best = new Sequential(Long.MAX_VALUE, 0, 0);
      long simple = Long.MAX_VALUE;
      long layered = Long.MAX_VALUE;
      for (int run = 0; run < runs; run++) {
        Sequential next = sequential(load(n, values));
        best = next.total() < best.total() ? next : best;
        simple = Math.min(simple, parallel(ParallelMethod.SIMPLE, load(n, values), best.cells()));
        layered =
            Math.min(layered, parallel(ParallelMethod.LAYERED, load(n, values), best.cells()));
      }
      double total = (double) best.total();
      table.add(
          List.of(
              TextTable.count(n),
              TextTable.count(values),
              TextTable.count(best.cells()),
              Latencies.millis(total / 1e6),
              Latencies.millis(best.fir() / 1e6),
              TextTable.times(total / best.fir()),
              TextTable.times(total / simple),
              TextTable.times(total / layered)));
    }
    Results.print(table);
  }

  private ExtendibleArray load(int n, int values) {
    ExtendibleArray array = new ExtendibleArray(Lattice.full(n), STATE, bytes -> {});
    SplittableRandom random = new SplittableRandom(n);
    Object[] fact = new Object[n];
    long[] state = {0, 1};
    for (int i = 0; i < facts; i++) {
      Arrays.setAll(fact, d -> random.nextInt(values));
      state[0] = i;
      array.dump(fact, (words, at) -> STATE.merge(state, 0, words, at));
    }
    System.gc(); // so that no run pays for the garbage of the one before
    return array;
  }

  private static Sequential sequential(ExtendibleArray array) {
    long fir = 0;
    long start = System.nanoTime();
    for (int history = array.maxHistory(); history >= 0; history--) {
      long before = System.nanoTime();
      array.updateFir(history);
      fir += System.nanoTime() - before;
      array.computeDc(history);
    }
    return new Sequential(System.nanoTime() - start, fir, cells(array));
  }

  private long parallel(ParallelMethod method, ExtendibleArray array, long expectedCells) {
    long start = System.nanoTime();
    method.process(array, threads);
    long elapsed = System.nanoTime() - start;
    Results.require(
        cells(array) == expectedCells, method + " computed other cells than one thread did");
    return elapsed;
  }

  private static long cells(ExtendibleArray array) {
    long cells = 0;
    for (int history = 0; history <= array.maxHistory(); history++) {
      for (ExtendibleArray.Cursor cursor = array.cells(history); cursor.next(); ) {
        cells++;
      }
    }
    return cells;
  }
}
