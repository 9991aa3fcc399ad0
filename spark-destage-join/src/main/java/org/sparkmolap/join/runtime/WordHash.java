package org.sparkmolap.join.runtime;

/**
 * Hashes words. The high bits choose the packet and the low bits the slot within it. It is
 * unrelated to the Murmur3 hash that chose the row's partition.
 */
public final class WordHash {
  private static final int RUN_BITS = 8;

  private WordHash() {}

  /** The seed of a join's n-th table: each splits its rows in a new way. */
  public static long seed(int table) {
    return of(table + 1L, 0);
  }

  public static long of(long word, long seed) {
    long hash = (word ^ seed) * 0x9E3779B97F4A7C15L;
    hash = (hash ^ (hash >>> 32)) * 0xD6E8FEB86659FD93L;
    return hash ^ (hash >>> 32);
  }

  /** Like {@link #of} in its low bits, but it counts up with runs of adjacent words. */
  public static long inOrder(long word, long seed) {
    return of(word >> RUN_BITS, seed) + word;
  }

  /** A number in [0, bound) from the hash's high bits. */
  public static int scale(long hash, int bound) {
    return (int) (((hash >>> 32) * bound) >>> 32);
  }
}
