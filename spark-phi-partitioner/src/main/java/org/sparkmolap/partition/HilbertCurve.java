package org.sparkmolap.partition;

/**
 * A Hilbert curve through a cube of any dimension. Neighbours on the curve are neighbours in the
 * cube, and the cells whose positions share their leading bits form a box.
 */
final class HilbertCurve {
  private HilbertCurve() {}

  /**
   * Returns a cell's position on the curve, which has {@code bits} bits for each dimension.
   *
   * @param cell coordinates below {@code 2^bits}, which this overwrites
   */
  static long position(int[] cell, int bits) {
    long gray = 0;
    int first = cell[0];
    for (int level = bits - 1; level >= 0; level--) {
      // Each level names a sub-cube, then mirrors and turns the finer levels into its frame. Masks
      // stand in for branches, which would be mispredicted half of the time.
      int finer = (1 << level) - 1;
      int firstBit = (first >>> level) & 1;
      gray = (gray << 1) | firstBit;
      first ^= finer & -firstBit;
      for (int dimension = 1; dimension < cell.length; dimension++) {
        int bit = (cell[dimension] >>> level) & 1;
        gray = (gray << 1) | bit;
        int swapped = (first ^ cell[dimension]) & finer & (bit - 1);
        first ^= swapped | (finer & -bit);
        cell[dimension] ^= swapped;
      }
      if (cell.length > 2 && level > 0) {
        rotate(cell, (int) fromGray(gray & ((1L << cell.length) - 1)) % (cell.length - 1));
      }
    }
    return fromGray(gray);
  }

  /**
   * A sub-cube's first axis must join its entry to its exit, but the order of the others is free.
   * Left alone, the same axis would be split last in half of the sub-cubes, and its slices would
   * read up to 1.6 times as much. So the others take turns.
   */
  private static void rotate(int[] cell, int turns) {
    for (int turn = 0; turn < turns; turn++) {
      int second = cell[1];
      for (int dimension = 2; dimension < cell.length; dimension++) {
        cell[dimension - 1] = cell[dimension];
      }
      cell[cell.length - 1] = second;
    }
  }

  private static long fromGray(long gray) {
    long number = gray;
    for (int shift = 1; shift < Long.SIZE; shift <<= 1) {
      number ^= number >>> shift;
    }
    return number;
  }
}
