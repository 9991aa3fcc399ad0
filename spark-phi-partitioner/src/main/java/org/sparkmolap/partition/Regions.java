package org.sparkmolap.partition;

import java.io.Serializable;
import java.util.Arrays;

/** Divides the positions of a {@link ChunkOrder} into ranges of about equal weight. */
public final class Regions implements Serializable {
  private static final long serialVersionUID = 1;

  /** How far a border may move from the even split to find a better place, in regions. */
  private static final double LEEWAY = 0.2;

  /**
   * The first position of each region but the first. A position that outweighs a region stands here
   * several times.
   */
  private final long[] starts;

  /** Splits a sample of positions, each of equal weight. */
  public Regions(long[] sample, int count) {
    long[] sorted = sample.clone();
    Arrays.sort(sorted);
    this.starts = new long[count - 1];
    double size = (double) sorted.length / count;
    for (int region = 1; region < count && sorted.length > 1; region++) {
      int from = Math.max(1, (int) Math.ceil((region - LEEWAY) * size));
      int to = Math.max(from, (int) ((region + LEEWAY) * size));
      int last = sorted.length - 1;
      int cut = bestCut(sorted, Math.min(from, last), Math.min(to, last));
      long finerBits = Math.max(0, Long.highestOneBit(sorted[cut - 1] ^ sorted[cut]) - 1);
      starts[region - 1] = sorted[cut] & ~finerBits;
    }
    Arrays.sort(starts);
  }

  /**
   * Chooses where to cut sorted positions: at the index in {@code [from, to]} whose position
   * differs from the one before it in the highest bit. Along the Hilbert curve that is the wall of
   * the largest box, so the pieces have tight bounds. If all are equal it is {@code to}.
   */
  public static int bestCut(long[] sorted, int from, int to) {
    int best = to;
    long bestBit = 0;
    for (int index = from; index <= to; index++) {
      long bit = Long.highestOneBit(sorted[index - 1] ^ sorted[index]);
      if (bit > bestBit) {
        best = index;
        bestBit = bit;
      }
    }
    return best;
  }

  public int count() {
    return starts.length + 1;
  }

  /**
   * Returns a position's region.
   *
   * @param salt chooses among the regions that share a position too heavy for one
   */
  public int regionOf(long position, int salt) {
    int last = startsBelow(position + 1);
    if (last < 2 || starts[last - 2] != position) {
      return last;
    }
    return last - Math.floorMod(salt, last - startsBelow(position));
  }

  private int startsBelow(long position) {
    int low = 0;
    int high = starts.length;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (starts[middle] < position) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }
}
