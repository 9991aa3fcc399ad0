package org.sparkmolap.partition;

import java.io.Serializable;
import java.util.Arrays;

/**
 * The shape of an array of chunks. A chunk's address counts in dimension order, with the last
 * dimension running fastest.
 */
public final class ChunkGrid implements Serializable {
  private static final long serialVersionUID = 1;

  private final int[] sizes;
  private final int[] strides;
  private final int chunks;

  /** A grid with this many chunks along each dimension. */
  public ChunkGrid(int... sizes) {
    if (sizes.length == 0 || Arrays.stream(sizes).anyMatch(size -> size < 1)) {
      throw PartitionError.EMPTY_GRID.of(Arrays.toString(sizes));
    }
    this.sizes = sizes.clone();
    this.strides = new int[sizes.length];
    int stride = 1;
    for (int dimension = sizes.length - 1; dimension >= 0; dimension--) {
      strides[dimension] = stride;
      stride = Math.multiplyExact(stride, sizes[dimension]);
    }
    this.chunks = stride;
  }

  public int dimensions() {
    return sizes.length;
  }

  public int size(int dimension) {
    return sizes[dimension];
  }

  public int chunks() {
    return chunks;
  }

  /** The difference between the addresses of two neighbours along a dimension. */
  int stride(int dimension) {
    return strides[dimension];
  }

  public int address(int[] coordinates) {
    int address = 0;
    for (int dimension = 0; dimension < sizes.length; dimension++) {
      address += coordinates[dimension] * strides[dimension];
    }
    return address;
  }

  public int coordinate(int address, int dimension) {
    return address / strides[dimension] % sizes[dimension];
  }
}
