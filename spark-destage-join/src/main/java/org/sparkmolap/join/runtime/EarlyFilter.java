package org.sparkmolap.join.runtime;

import org.apache.spark.unsafe.array.LongArray;
import org.apache.spark.unsafe.memory.MemoryBlock;

/**
 * A Bloom filter of the destaged words, which keeps probe rows that have no partner off the disk.
 *
 * <p>A look-up is a cache miss, so a filter that drops next to nothing is consulted only for a
 * sample of the rows, until that changes.
 */
final class EarlyFilter {
  private static final int SAMPLE_ROWS = 1024;
  private static final int LEAST_WORTHWHILE_DROPS = SAMPLE_ROWS / 32;
  private static final int PAUSE_ROWS = 15 * SAMPLE_ROWS;

  private final LongArray bits;
  private final int length;
  private int sampled;
  private int dropped;
  private int paused;

  EarlyFilter(JoinMemory account, long bytes) {
    this.length = (int) Math.max(8, bytes / Long.BYTES);
    this.bits = new LongArray(account.allocateZeroed((long) length * Long.BYTES));
  }

  MemoryBlock memory() {
    return bits.memoryBlock();
  }

  void add(long hash) {
    int index = WordHash.scale(hash, length);
    bits.set(index, bits.get(index) | pattern(hash));
  }

  /** True only if the hash was never added. */
  boolean rulesOut(long hash) {
    if (paused > 0) {
      paused--;
      return false;
    }
    long pattern = pattern(hash);
    boolean absent = (bits.get(WordHash.scale(hash, length)) & pattern) != pattern;
    dropped += absent ? 1 : 0;
    if (++sampled == SAMPLE_ROWS) {
      paused = dropped < LEAST_WORTHWHILE_DROPS ? PAUSE_ROWS : 0;
      sampled = 0;
      dropped = 0;
    }
    return absent;
  }

  private static long pattern(long hash) {
    return 1L << hash | 1L << (hash >>> 6) | 1L << (hash >>> 12);
  }
}
