package org.sparkmolap.bench.chunks;

import java.io.PrintWriter;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.sparkmolap.bench.measure.Times;
import org.sparkmolap.bench.measure.Times.Timed;
import org.sparkmolap.cli.TextTable;
import org.sparkmolap.partition.ChunkGrid;
import org.sparkmolap.partition.Packing;
import org.sparkmolap.partition.Sweep;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** Packs a simulated array of chunks, with no Spark, and counts the containers of every slice. */
@Command(name = "packings", description = "The containers that a slice reads under each packing.")
public final class PackingsBench implements Runnable {
  private static final int DIMENSIONS = 5;
  private static final double MEAN_FILL = 0.1;

  /** How full chunks are: a floor, and a Gaussian peak of deviation 1 amid some dimensions. */
  enum Fill {
    EVEN(0),
    PEAK_ON_ONE(10, 2),
    PEAK_ON_TWO(9, 1, 3);

    private final double height;
    private final int peaked;

    Fill(double timesTheFloor, int... dimensions) {
      this.height = timesTheFloor;
      this.peaked = IntStream.of(dimensions).map(dimension -> 1 << dimension).sum();
    }

    float[] of(ChunkGrid grid) {
      float[] fill = new float[grid.chunks()];
      double sum = 0;
      for (int chunk = 0; chunk < fill.length; chunk++) {
        int squares = 0;
        for (int axes = peaked; axes != 0; axes &= axes - 1) {
          int axis = Integer.numberOfTrailingZeros(axes);
          int distance = grid.coordinate(chunk, axis) - grid.size(axis) / 2;
          squares += distance * distance;
        }
        fill[chunk] = (float) (1 + height * Math.exp(-squares / 2.0));
        sum += fill[chunk];
      }
      for (int chunk = 0; chunk < fill.length; chunk++) {
        fill[chunk] = (float) (fill[chunk] * MEAN_FILL * fill.length / sum);
      }
      return fill;
    }
  }

  @Option(names = "--side", description = "Chunks along each of the five axes, up to 64.")
  private int side = 36;

  @Option(names = "--fills", split = ",", description = "${COMPLETION-CANDIDATES}")
  private List<Fill> fills = List.of(Fill.values());

  @Option(names = "--packings", split = ",", description = "${COMPLETION-CANDIDATES}")
  private List<Packing> packings = List.of(Packing.values());

  @Option(names = "--threads", description = "Threads of the parallel runs.")
  private int threads = 2;

  @SuppressWarnings("NullAway.Init") // picocli sets it.
  @Spec
  private CommandSpec command;

  @Override
  public void run() {
    if (side < 1 || side > Long.SIZE) {
      throw new ParameterException(command.commandLine(), "--side must be from 1 to 64.");
    }
    ChunkGrid grid = new ChunkGrid(IntStream.range(0, DIMENSIONS).map(d -> side).toArray());
    TextTable table =
        new TextTable(
            List.of(
                "Chunks",
                "Packing",
                "Locks",
                "Mean read",
                "Deviation",
                "Worst/best",
                "Fill",
                "Time"));
    for (Fill kind : fills) {
      float[] fill = kind.of(grid);
      for (Packing packing : packings) {
        table.add(measure(kind, grid, fill, packing, Sweep.REPEATABLE));
        for (Sweep.Locks locks : Sweep.Locks.values()) {
          if (packing.slidesADomain()) {
            table.add(measure(kind, grid, fill, packing, new Sweep(threads, locks, 0)));
          }
        }
      }
    }
    PrintWriter out = command.commandLine().getOut();
    table.print(out);
  }

  private List<String> measure(
      Fill kind, ChunkGrid grid, float[] fill, Packing packing, Sweep sweep) {
    Timed<int[]> packed = Times.of(() -> packing.pack(grid, fill, sweep));
    int[] containerOf = packed.result();
    double seconds = packed.seconds();
    int containers = IntStream.of(containerOf).max().orElseThrow() + 1;

    List<long[]> reads =
        IntStream.range(0, DIMENSIONS)
            .mapToObj(axis -> readsOfSlices(grid, containerOf, containers, axis))
            .toList();
    DoubleSummaryStatistics byAxis =
        reads.stream()
            .mapToDouble(slices -> Arrays.stream(slices).average().orElseThrow())
            .summaryStatistics();
    double mean = byAxis.getAverage();
    double variance =
        reads.stream()
            .flatMapToLong(Arrays::stream)
            .mapToDouble(read -> Math.pow((double) read - mean, 2))
            .average()
            .orElseThrow();
    return List.of(
        kind.name().toLowerCase(Locale.ROOT).replace('_', ' '),
        packing.label(),
        sweep.threads() == 1 ? "" : sweep.locks().name().toLowerCase(Locale.ROOT),
        TextTable.count(Math.round(mean)),
        TextTable.count(Math.round(Math.sqrt(variance))),
        TextTable.times(byAxis.getMax() / byAxis.getMin()),
        String.format(Locale.ROOT, "%.2f", MEAN_FILL * grid.chunks() / containers),
        TextTable.seconds(seconds));
  }

  /** For each coordinate of an axis, how many containers hold a chunk that has it. */
  private long[] readsOfSlices(ChunkGrid grid, int[] containerOf, int containers, int axis) {
    long[] coordinates = new long[containers];
    for (int chunk = 0; chunk < containerOf.length; chunk++) {
      coordinates[containerOf[chunk]] |= 1L << grid.coordinate(chunk, axis);
    }
    long[] reads = new long[side];
    for (long bits : coordinates) {
      for (long rest = bits; rest != 0; rest &= rest - 1) {
        reads[Long.numberOfTrailingZeros(rest)]++;
      }
    }
    return reads;
  }
}
