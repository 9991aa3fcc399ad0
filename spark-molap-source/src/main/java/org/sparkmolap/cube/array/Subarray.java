package org.sparkmolap.cube.array;

import java.util.function.LongConsumer;

/**
 * The cells that one extension added to the array. Until {@link #computeDc} they are base cells
 * (BC) and intermediate results (IR), and no fact is in two of them. Afterwards they are final.
 */
final class Subarray {
  /** The extended dimension of subarray 0, which holds only the grand total. */
  static final int NO_DIMENSION = -1;

  private final int dimension;
  private final Pattern pattern;
  private final CellState state;
  private SparseCells cells;

  Subarray(int dimension, Pattern pattern, CellState state, LongConsumer memory) {
    this.dimension = dimension;
    this.pattern = pattern;
    this.state = state;
    this.cells = new SparseCells(pattern.words(), state.words(), memory);
  }

  /** The dimension along which the array was extended. */
  int dimension() {
    return dimension;
  }

  Pattern pattern() {
    return pattern;
  }

  SparseCells cells() {
    return cells;
  }

  /** Where a cell's state starts in {@code cells().words()}. {@code address} is scratch space. */
  int stateAt(int[] subscripts, long[] address) {
    pattern.encode(subscripts, address);
    return cells.stateAt(address);
  }

  /** Aggregates BC and IR along every dimension but the extended one. Touches no other subarray. */
  void computeDc(Lattice lattice, LongConsumer memory) {
    if (lattice.isCapped()) {
      SparseCells inputs = cells;
      cells = new SparseCells(pattern.words(), state.words(), memory);
      spreadOverSmallCuboids(inputs, lattice);
      inputs.clear();
    } else {
      for (int d = 0; d < lattice.dimensions(); d++) {
        if (d != dimension && !lattice.isPinned(d)) {
          aggregateAlong(d);
        }
      }
    }
    cells.seal();
  }

  /**
   * Adds each cell to its neighbour that has ALL in one dimension. The cells that this adds take
   * part in the later passes, so one pass for each dimension reaches every cuboid.
   */
  private void aggregateAlong(int along) {
    long[] address = new long[pattern.words()];
    int end = cells.end();
    for (int cell = 0; cell < end; cell += cells.stride()) {
      long[] words = cells.words();
      if (!pattern.isAll(words, cell, along)) {
        for (int w = 0; w < address.length; w++) {
          address[w] = words[cell + w];
        }
        pattern.setAll(address, along);
        add(words, cell, address);
      }
    }
  }

  /**
   * Adds each input straight to the cells that it belongs to. Passes would go through the large
   * cuboids that the cap is there to avoid.
   */
  private void spreadOverSmallCuboids(SparseCells inputs, Lattice lattice) {
    long[] words = inputs.words();
    long[] address = new long[pattern.words()];
    int[] subscripts = new int[lattice.dimensions()];
    for (int cell = 0; cell < inputs.end(); cell += inputs.stride()) {
      pattern.decode(words, cell, subscripts);
      pattern.encode(subscripts, address);
      int present = ExtendibleArray.cuboidOf(subscripts);
      if (present == lattice.base()) {
        add(words, cell, address);
      }
      int optional = present & ~lattice.pinned() & ~(dimension < 0 ? 0 : 1 << dimension);
      for (int rest = optional; rest != 0; rest &= rest - 1) {
        pattern.setAll(address, Integer.numberOfTrailingZeros(rest));
      }
      int room = lattice.cap() - Integer.bitCount(present & ~optional);
      if (room >= 0) {
        spread(words, cell, subscripts, address, optional, room);
      }
    }
  }

  /** Adds a cell to the address, and to those that have up to {@code room} more dimensions. */
  private void spread(
      long[] words, int cell, int[] subscripts, long[] address, int optional, int room) {
    add(words, cell, address);
    for (int rest = room == 0 ? 0 : optional; rest != 0; rest &= rest - 1) {
      int d = Integer.numberOfTrailingZeros(rest);
      pattern.set(address, d, subscripts[d]);
      spread(words, cell, subscripts, address, rest & (rest - 1), room - 1);
      pattern.setAll(address, d);
    }
  }

  private void add(long[] words, int cell, long[] address) {
    int at = cells.stateAt(address);
    state.merge(words, cell + address.length, cells.words(), at);
  }
}
