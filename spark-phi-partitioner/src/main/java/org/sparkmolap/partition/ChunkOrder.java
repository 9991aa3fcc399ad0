package org.sparkmolap.partition;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A grid fitted to a sample, with its chunks lined up by a packing. Rows that are sorted by their
 * chunk's position can be cut into containers, files or partitions, best where the highest bit of
 * the position changes.
 */
public abstract class ChunkOrder implements Serializable {
  private static final long serialVersionUID = 1;

  /** A domain has two to the power of this many chunks, and no slice gains from so many. */
  public static final int MAX_DIMENSIONS = 16;

  /** No position has more bits than this. */
  public static final int MAX_BITS = 36;

  private final List<Axis> axes;

  private ChunkOrder(List<Axis> axes) {
    this.axes = axes;
  }

  /**
   * Fits a grid to a sample.
   *
   * @param sample rows of equal weight, with one value or null for each dimension
   * @param orderings a serializable ordering for each dimension
   * @param containers about how many containers the rows will fill
   */
  public static ChunkOrder fit(
      List<@Nullable Object[]> sample,
      List<Comparator<Object>> orderings,
      Packing packing,
      long containers) {
    if (orderings.isEmpty() || orderings.size() > MAX_DIMENSIONS) {
      throw PartitionError.GRID_DIMENSIONS.of(orderings.size(), MAX_DIMENSIONS);
    }
    Columns columns = new Columns(sample, orderings);
    return packing == Packing.HILBERT
        ? Curve.fit(columns, containers)
        : Packed.fit(columns, packing, containers);
  }

  public List<Axis> axes() {
    return axes;
  }

  /** Positions are below two to the power of this. */
  public abstract int bits();

  /** The position of the chunk with this interval on each axis. May overwrite the array. */
  public abstract long position(int[] intervals);

  /** The position of the chunk that holds a row with these values. */
  public long positionOf(@Nullable Object[] values) {
    return position(intervalsOf(axes, values));
  }

  /** How many bits it takes to number this many things. */
  public static int bitsFor(long count) {
    return Long.SIZE - Long.numberOfLeadingZeros(Math.max(count, 1) - 1);
  }

  private static int[] intervalsOf(List<Axis> axes, @Nullable Object[] values) {
    int[] intervals = new int[axes.size()];
    for (int dimension = 0; dimension < intervals.length; dimension++) {
      intervals[dimension] = axes.get(dimension).intervalOf(values[dimension]);
    }
    return intervals;
  }

  private record Columns(List<@Nullable Object[]> rows, List<Comparator<Object>> orderings) {
    int count() {
      return orderings.size();
    }

    Axis axis(int dimension, int slots) {
      List<@Nullable Object> values = new ArrayList<>(rows.size());
      rows.forEach(row -> values.add(row[dimension]));
      return new Axis(values, orderings.get(dimension), slots);
    }
  }

  /** The Hilbert curve needs no table of chunks, so its grid can be far finer than the sample. */
  private static final class Curve extends ChunkOrder {
    private static final long serialVersionUID = 1;

    /** Finer axes would outrun the sample. */
    private static final int MAX_AXIS_BITS = 14;

    private final Axis[] axisArray;
    private final int axisBits;

    private Curve(List<Axis> axes, int axisBits) {
      super(axes);
      this.axisArray = axes.toArray(Axis[]::new);
      this.axisBits = axisBits;
    }

    static Curve fit(Columns columns, long containers) {
      // Where dimensions move together, the rows lie on the diagonal, and each axis alone must tell
      // the containers apart. But every bit costs time for every row, so the total has a budget.
      int wanted = bitsFor(containers) + 3;
      int budget = Math.min(MAX_BITS, Math.max(wanted + 6, 2 * columns.count()));
      int bits = Math.min(Math.min(wanted, MAX_AXIS_BITS), budget / columns.count());
      return new Curve(
          IntStream.range(0, columns.count()).mapToObj(d -> columns.axis(d, 1 << bits)).toList(),
          bits);
    }

    @Override
    public int bits() {
      return axisBits * axisArray.length;
    }

    @Override
    public long position(int[] intervals) {
      for (int dimension = 0; dimension < axisArray.length; dimension++) {
        intervals[dimension] = axisArray[dimension].slotOf(intervals[dimension]);
      }
      return HilbertCurve.position(intervals, axisBits);
    }
  }

  /** A chunk's position is the container that it got when the sample was packed. */
  private static final class Packed extends ChunkOrder {
    private static final long serialVersionUID = 1;

    /** With fewer sampled rows, a container's size is mostly noise. */
    private static final int ROWS_FOR_A_CONTAINER = 16;

    private static final int MAX_CHUNKS_IN_A_CONTAINER = 10;

    private final ChunkGrid grid;
    private final int[] containers;
    private final int bits;

    private Packed(List<Axis> axes, ChunkGrid grid, int[] containers) {
      super(axes);
      this.grid = grid;
      this.containers = containers;
      this.bits = bitsFor(IntStream.of(containers).max().orElseThrow() + 1L);
    }

    static Packed fit(Columns columns, Packing packing, long containers) {
      int rows = columns.rows().size();
      long planned = Math.max(1, Math.min(containers, rows / ROWS_FOR_A_CONTAINER));
      // A container takes no more than one domain, so the chunks of few dimensions must be large.
      double perContainer = Math.min(MAX_CHUNKS_IN_A_CONTAINER, 1.25 * (1 << columns.count()));
      List<Axis> axes = axes(columns, planned * perContainer);
      ChunkGrid grid = new ChunkGrid(axes.stream().mapToInt(Axis::intervals).toArray());
      float[] fill = new float[grid.chunks()];
      for (@Nullable Object[] row : columns.rows()) {
        fill[grid.address(intervalsOf(axes, row))] += (float) planned / rows;
      }
      return new Packed(axes, grid, packing.pack(grid, fill, Sweep.REPEATABLE));
    }

    /** Shares the chunks among the axes. What one with few values cannot use goes to the rest. */
    private static List<Axis> axes(Columns columns, double chunks) {
      int count = columns.count();
      int[] most = new int[count];
      for (int dimension = 0; dimension < count; dimension++) {
        most[dimension] = columns.axis(dimension, (int) chunks).intervals();
      }
      Axis[] axes = new Axis[count];
      double remaining = chunks;
      int open = count;
      for (int dimension :
          IntStream.range(0, count).boxed().sorted(Comparator.comparing(d -> most[d])).toList()) {
        int share = (int) Math.max(2, Math.round(Math.pow(remaining, 1.0 / open--)));
        axes[dimension] = columns.axis(dimension, most[dimension] <= share ? (int) chunks : share);
        remaining /= axes[dimension].intervals();
      }
      return List.of(axes);
    }

    @Override
    public int bits() {
      return bits;
    }

    @Override
    public long position(int[] intervals) {
      return containers[grid.address(intervals)];
    }
  }
}
