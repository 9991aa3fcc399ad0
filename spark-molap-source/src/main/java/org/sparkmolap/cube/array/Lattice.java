package org.sparkmolap.cube.array;

import com.google.common.math.LongMath;
import java.io.Serializable;
import java.util.stream.IntStream;

/**
 * Which cuboids an array computes. A set of dimensions is an int with bit d for dimension d.
 *
 * @param dimensions how many dimensions the cube has
 * @param cap the most dimensions that a cuboid other than the base cuboid has
 * @param pinned the dimensions that are never aggregated here, because other arrays hold some of
 *     their values
 */
public record Lattice(int dimensions, int cap, int pinned) implements Serializable {
  public static final int MAX_DIMENSIONS = Integer.SIZE - 2;

  /** Every cuboid. */
  public static Lattice full(int dimensions) {
    return new Lattice(dimensions, dimensions, 0);
  }

  /** The set of all dimensions. */
  public int base() {
    return (1 << dimensions) - 1;
  }

  public boolean holds(int cuboid) {
    return cuboid == base() || Integer.bitCount(cuboid) <= cap;
  }

  /** How many cuboids it holds. */
  public long size() {
    long size = 1;
    for (int k = 0; k <= Math.min(cap, dimensions - 1); k++) {
      size += LongMath.binomial(dimensions, k);
    }
    return size;
  }

  /** The cuboids that it holds. */
  public IntStream cuboids() {
    return IntStream.concat(supersets(0, 0, Math.min(cap, dimensions - 1)), IntStream.of(base()));
  }

  private IntStream supersets(int cuboid, int firstToAdd, int room) {
    return IntStream.concat(
        IntStream.of(cuboid),
        IntStream.range(firstToAdd, room == 0 ? firstToAdd : dimensions)
            .flatMap(d -> supersets(cuboid | 1 << d, d + 1, room - 1)));
  }

  /** Whether it lacks any cuboid. */
  public boolean isCapped() {
    return cap < dimensions - 1;
  }

  boolean isPinned(int dimension) {
    return (pinned >>> dimension & 1) != 0;
  }
}
