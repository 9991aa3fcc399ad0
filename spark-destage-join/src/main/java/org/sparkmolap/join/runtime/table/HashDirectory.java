package org.sparkmolap.join.runtime.table;

import org.apache.spark.unsafe.Platform;
import org.apache.spark.unsafe.memory.MemoryBlock;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.join.runtime.WordHash;
import org.sparkmolap.join.runtime.memory.JoinMemory;
import org.sparkmolap.join.runtime.memory.Page;
import org.sparkmolap.join.runtime.memory.PageTable;
import org.sparkmolap.join.runtime.memory.RecordScan;
import org.sparkmolap.join.runtime.memory.Records;

/**
 * The hash index of one packet, by open addressing.
 *
 * <p>A slot holds one word's chain and 32 bits of its hash. So a look-up reads no record but the
 * right one, and the processor can go on while it waits for that. Adjacent words have adjacent
 * slots, so that ordered input reads the directory in order.
 */
final class HashDirectory {
  /** A search first tries slots in the same cache line, and then leaves any run of words behind. */
  private static final int NEAR_STEPS = 3;

  private static final int FAR_STEP = 1031;

  private final MemoryBlock memory;
  private final @Nullable Object base;
  private final long start;
  private final long mask;
  private final long seed;
  private final PageTable pages;

  @SuppressWarnings("UnusedVariable") // It keeps the compiler from dropping the loads ahead.
  private long unused;

  HashDirectory(JoinMemory account, PageTable pages, Packet packet, long seed) {
    this.memory = account.allocateZeroed(bytes(packet));
    this.base = memory.getBaseObject();
    this.start = memory.getBaseOffset();
    this.mask = memory.size() / Long.BYTES - 1;
    this.pages = pages;
    this.seed = seed;
    for (Page page : packet.pages()) {
      insert(page);
    }
  }

  /** From 1.5 to 3 slots for each row, so that a search always ends. */
  static long bytes(Packet packet) {
    return Long.highestOneBit(Math.max(1, 3 * packet.rows - 1)) * Long.BYTES;
  }

  MemoryBlock memory() {
    return memory;
  }

  /** The first record with this word, or 0. */
  int find(long word) {
    return chain(Platform.getLong(base, slotOf(word)));
  }

  /** The record that a look-up most likely leads to, or 0. This has no branch to mispredict. */
  int guess(long word) {
    return chain(Platform.getLong(base, address(WordHash.inOrder(word, seed))));
  }

  /** The slot that has this word, or else the empty one where it belongs. */
  private long slotOf(long word) {
    int tag = tag(word);
    long place = WordHash.inOrder(word, seed);
    for (int step = 0; ; place += step++ < NEAR_STEPS ? 1 : FAR_STEP) {
      long at = address(place);
      long slot = Platform.getLong(base, at);
      if (slot == 0 || ((int) slot == tag && wordOf(chain(slot)) == word)) {
        return at;
      }
    }
  }

  private long wordOf(int reference) {
    Page page = pages.page(reference);
    return Records.word(page.base, PageTable.address(page, reference));
  }

  private void insert(Page page) {
    // A first pass with no branch on what it loads lets the cache misses of many slots overlap.
    long loaded = 0;
    for (RecordScan record = new RecordScan().open(page); record.next(); ) {
      loaded += guess(record.word());
    }
    unused = loaded;
    for (RecordScan record = new RecordScan().open(page); record.next(); ) {
      if (!record.has(Records.KEYLESS)) {
        long at = slotOf(record.word());
        long chain = record.linkTo(chain(Platform.getLong(base, at)), page);
        Platform.putLong(base, at, chain << 32 | Integer.toUnsignedLong(tag(record.word())));
      }
    }
  }

  private long address(long place) {
    return start + ((place & mask) << 3);
  }

  private static int chain(long slot) {
    return (int) (slot >>> 32);
  }

  private static int tag(long word) {
    return (int) ((word * 0x9E3779B97F4A7C15L) >>> 32);
  }
}
