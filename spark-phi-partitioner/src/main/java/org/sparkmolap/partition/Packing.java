package org.sparkmolap.partition;

import java.util.Arrays;
import java.util.Locale;
import java.util.stream.IntStream;

/** A way to decide which chunks share a container. */
public enum Packing {
  /** Along the Hilbert curve. */
  HILBERT,
  /** Row by row within a sliding domain, in a random priority of dimensions for each container. */
  D_ORDER,
  /** As a box that grows within a sliding domain, in a random priority of dimensions. */
  CUBE,
  /** In the order of the chunks' addresses, which favours the first dimension. */
  DIMENSION_ORDER;

  /** One container's room, with enough to spare that ten chunks of {@code 0.1f} fit. */
  static final double CAPACITY = 1 + 1e-6;

  /** The name that users write, such as {@code d-order}. */
  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** Whether this slides a domain over the grid, and so can use several threads. */
  public boolean slidesADomain() {
    return this == D_ORDER || this == CUBE;
  }

  /**
   * Packs a grid.
   *
   * @param fill each chunk's size as a share of one container, by address. A chunk that is too
   *     large gets a container to itself.
   * @return each chunk's container by address, numbered from 0 without gaps
   */
  public int[] pack(ChunkGrid grid, float[] fill, Sweep sweep) {
    return switch (this) {
      case HILBERT -> fillInTurn(alongHilbertCurve(grid), fill);
      case D_ORDER -> new DomainPacker(grid, fill, sweep, Domain::takeRows).pack();
      case CUBE -> new DomainPacker(grid, fill, sweep, Domain::takeBox).pack();
      case DIMENSION_ORDER -> fillInTurn(IntStream.range(0, grid.chunks()).toArray(), fill);
    };
  }

  private static int[] fillInTurn(int[] addresses, float[] fill) {
    int[] containers = new int[addresses.length];
    int container = 0;
    double used = 0;
    for (int address : addresses) {
      if (used > 0 && used + fill[address] > CAPACITY) {
        container++;
        used = 0;
      }
      used += fill[address];
      containers[address] = container;
    }
    return containers;
  }

  private static int[] alongHilbertCurve(ChunkGrid grid) {
    int longest = IntStream.range(0, grid.dimensions()).map(grid::size).max().orElseThrow();
    int bits = ChunkOrder.bitsFor(longest);
    int addressBits = ChunkOrder.bitsFor(grid.chunks());
    if (bits * grid.dimensions() + addressBits >= Long.SIZE) {
      throw PartitionError.CURVE_TOO_LONG.of();
    }
    long[] stops = new long[grid.chunks()];
    int[] cell = new int[grid.dimensions()];
    for (int address = 0; address < stops.length; address++) {
      for (int dimension = 0; dimension < cell.length; dimension++) {
        cell[dimension] = grid.coordinate(address, dimension);
      }
      stops[address] = (HilbertCurve.position(cell, bits) << addressBits) | address;
    }
    Arrays.sort(stops);
    return Arrays.stream(stops).mapToInt(s -> (int) (s & ((1L << addressBits) - 1))).toArray();
  }
}
