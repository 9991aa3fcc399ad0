package org.sparkmolap.cube.array;

/**
 * How a subarray packs a cell's subscripts into its address: a bit field for each dimension, just
 * wide enough for the array's extent when the subarray was added.
 *
 * <p>Bit fields take the place of a coefficient vector. They spill into further words where an
 * offset would overflow, and setting a dimension to ALL is one AND.
 */
final class Pattern {
  private final int[] word;
  private final int[] shift;
  private final long[] field;
  private final int words;

  /** A pattern that can address subscripts up to the given ones. */
  Pattern(int[] highestSubscripts) {
    int dimensions = highestSubscripts.length;
    word = new int[dimensions];
    shift = new int[dimensions];
    field = new long[dimensions];
    int current = 0;
    int used = 0;
    for (int d = 0; d < dimensions; d++) {
      int bits = Integer.SIZE - Integer.numberOfLeadingZeros(highestSubscripts[d]);
      if (used + bits >= Long.SIZE) {
        current++;
        used = 0;
      }
      word[d] = current;
      shift[d] = used;
      field[d] = ((1L << bits) - 1) << used;
      used += bits;
    }
    words = current + 1;
  }

  int words() {
    return words;
  }

  boolean fits(int dimension, int subscript) {
    return subscript <= field[dimension] >>> shift[dimension];
  }

  void encode(int[] subscripts, long[] address) {
    for (int w = 0; w < words; w++) {
      address[w] = 0;
    }
    for (int d = 0; d < subscripts.length; d++) {
      address[word[d]] |= (long) subscripts[d] << shift[d];
    }
  }

  void decode(long[] address, int at, int[] subscripts) {
    for (int d = 0; d < subscripts.length; d++) {
      subscripts[d] = (int) ((address[at + word[d]] & field[d]) >>> shift[d]);
    }
  }

  boolean isAll(long[] address, int at, int dimension) {
    return (address[at + word[dimension]] & field[dimension]) == 0;
  }

  void setAll(long[] address, int dimension) {
    address[word[dimension]] &= ~field[dimension];
  }

  /** Sets a dimension that is ALL in the address. */
  void set(long[] address, int dimension, int subscript) {
    address[word[dimension]] |= (long) subscript << shift[dimension];
  }
}
