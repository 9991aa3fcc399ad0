package org.sparkmolap.cube;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.sparkmolap.cube.array.ExtendibleArray;
import org.sparkmolap.cube.array.Lattice;

/**
 * How a cube is shared out so that each task's array fits in memory.
 *
 * <p>Tasks get base cells by the values of the <em>pinned</em> dimensions, and aggregate along the
 * others. The ALL of a pinned dimension is one more value of it: its task gets every base cell with
 * that dimension left out, and dumping sums them to the totals that it starts from.
 *
 * @param pinned no dimension if there is one task
 * @param copies for each copy of a base cell, the dimensions that it keeps
 */
record Split(int pinned, int[] copies, int tasks) {
  /** Dimensions with fewer values than this take no memory worth counting. */
  private static final int MANY_VALUES = 10_000;

  private static final int MAX_TASKS = 100_000;

  static Split of(Shape shape, Lattice lattice, Accumulators state, long taskBytes) {
    int[] cuboids = lattice.cuboids().toArray();
    Footprint footprint = new Footprint(shape, lattice, cuboids, state);
    if (footprint.of(lattice.base(), 1) <= taskBytes) {
      return new Split(0, new int[] {lattice.base()}, 1);
    }
    // All cells that share the pinned values go to one task. Keep such a group well below a
    // task's memory, since hashing gives some tasks several.
    int pinned = 0;
    do {
      pinned |= 1 << widest(shape, lattice.base() & ~pinned);
    } while (pinned != lattice.base()
        && footprint.of(lattice.base() & ~pinned, 1) > taskBytes / 4.0);
    int free = lattice.base() & ~pinned;
    int[] copies = Arrays.stream(cuboids).map(cuboid -> cuboid | free).distinct().toArray();
    double tasks = Math.ceil(2 * footprint.of(lattice.base(), copies.length) / taskBytes);
    return new Split(pinned, copies, (int) Math.min(tasks, MAX_TASKS));
  }

  private static int widest(Shape shape, int among) {
    return IntStream.range(0, shape.values().length)
        .filter(d -> (among >>> d & 1) != 0)
        .boxed()
        .max(Comparator.comparingDouble(d -> shape.values()[d]))
        .orElseThrow();
  }

  private record Footprint(Shape shape, Lattice lattice, int[] cuboids, Accumulators state) {
    /** The bytes of arrays over some dimensions, into which each base cell is dumped so often. */
    double of(int dimensions, int copies) {
      double dumped = shape.cellsOf(dimensions) * copies;
      double cells = shape.cells(Arrays.stream(cuboids).filter(c -> (c & ~dimensions) == 0));
      // Under a cap, intermediate results lie in cuboids that are not kept.
      double passing = lattice.isCapped() ? dumped * (Integer.bitCount(dimensions) + 1) : 0;
      long wide =
          IntStream.range(0, lattice.dimensions())
              .filter(d -> (dimensions >>> d & 1) != 0 && shape.values()[d] >= MANY_VALUES)
              .count();
      // A subarray doubles as it grows, so a third of it is empty on average.
      double cellBytes = 1.5 * Long.BYTES * (state.words() + 3);
      return (cells + passing) * cellBytes
          + dumped * (state.bytesPerBaseCell() + wide * ExtendibleArray.BYTES_PER_VALUE);
    }
  }
}
