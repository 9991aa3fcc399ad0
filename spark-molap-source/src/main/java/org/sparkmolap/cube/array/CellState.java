package org.sparkmolap.cube.array;

/**
 * What a cell holds: a fixed number of words, all zero in a cell that no fact has reached.
 *
 * <p>Merging must be associative and commutative, and safe to call from several threads on
 * different cells.
 */
public interface CellState {
  int words();

  /** Adds the state that starts at {@code from[fromAt]} to the one at {@code into[intoAt]}. */
  void merge(long[] from, int fromAt, long[] into, int intoAt);
}
