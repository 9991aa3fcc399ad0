package org.sparkmolap.join.runtime.disk;

import org.apache.spark.unsafe.array.LongArray;
import org.apache.spark.unsafe.memory.MemoryBlock;
import org.sparkmolap.base.kernel.Bloom;
import org.sparkmolap.join.runtime.WordHash;
import org.sparkmolap.join.runtime.memory.JoinMemory;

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

  /** No table has it, so the words of a destaged packet do not hash alike here. */
  private static final long SEED = WordHash.seed(-2);

  private final LongArray bits;
  private final int length;
  private final long[] pending = new long[128];
  private int pendingCount;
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

  /** Words are set many at a time, so that their cache misses overlap. */
  void add(long word) {
    pending[pendingCount++] = word;
    if (pendingCount == pending.length) {
      setPending();
    }
  }

  private void setPending() {
    for (int i = 0; i < pendingCount; i++) {
      int index = place(pending[i]);
      bits.set(index, Bloom.with(bits.get(index), WordHash.of(pending[i], SEED)));
    }
    pendingCount = 0;
  }

  /** True only if the word was never added. */
  boolean rulesOut(long word) {
    if (paused > 0) {
      paused--;
      return false;
    }
    if (pendingCount > 0) {
      setPending();
    }
    boolean absent = Bloom.missing(bits.get(place(word)), WordHash.of(word, SEED)) != 0;
    dropped += absent ? 1 : 0;
    if (++sampled == SAMPLE_ROWS) {
      paused = dropped < LEAST_WORTHWHILE_DROPS ? PAUSE_ROWS : 0;
      sampled = 0;
      dropped = 0;
    }
    return absent;
  }

  private int place(long word) {
    return ((int) WordHash.inOrder(word, SEED) & Integer.MAX_VALUE) % length;
  }
}
