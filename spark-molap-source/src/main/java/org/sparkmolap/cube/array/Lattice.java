package org.sparkmolap.cube.array;

import java.io.Serializable;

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

  boolean isCapped() {
    return cap < dimensions - 1;
  }

  boolean isPinned(int dimension) {
    return (pinned >>> dimension & 1) != 0;
  }
}
