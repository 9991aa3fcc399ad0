package org.sparkmolap.join.runtime;

import org.apache.spark.unsafe.Platform;
import org.apache.spark.unsafe.memory.MemoryBlock;
import org.jspecify.annotations.Nullable;

/**
 * The hash index of one packet.
 *
 * <p>A slot holds a chain and a 32-bit Bloom filter of the words on it, so nearly every miss ends
 * with one load and touches no record. Adjacent words have adjacent slots, so that ordered input
 * reads the directory in order.
 */
final class HashDirectory {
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

  /** From 1.5 to 3 slots for each row. With fewer, a hit often passes another word's record. */
  static long bytes(Packet packet) {
    return Long.highestOneBit(Math.max(1, 3 * packet.rows - 1)) * Long.BYTES;
  }

  MemoryBlock memory() {
    return memory;
  }

  /** The first record with this word, or 0. */
  int find(long word) {
    long slot = Platform.getLong(base, slotAt(word));
    int tag = tag(word);
    return ((int) slot & tag) == tag ? firstWith(word, (int) (slot >>> 32)) : 0;
  }

  /** The first record in a word's slot, whatever its own word, or 0. */
  int chain(long word) {
    return (int) (Platform.getLong(base, slotAt(word)) >>> 32);
  }

  private int firstWith(long word, int chain) {
    int reference = chain;
    while (reference != 0) {
      Page page = pages.page(reference);
      long at = PageTable.address(page, reference);
      if (Records.word(page.base, at) == word) {
        break;
      }
      reference = Records.link(page.base, at) & ~Records.OTHER_WORD;
    }
    return reference;
  }

  private void insert(Page page) {
    // A first pass with no branch on what it loads lets the cache misses of many slots overlap.
    long loaded = 0;
    for (RecordScan record = new RecordScan().open(page); record.next(); ) {
      loaded += chain(record.word());
    }
    unused = loaded;
    for (RecordScan record = new RecordScan().open(page); record.next(); ) {
      if (!record.has(Records.KEYLESS)) {
        insert(record, page, record.word());
      }
    }
  }

  private void insert(RecordScan record, Page page, long word) {
    int first = find(word);
    if (first != 0) {
      Page firstPage = pages.page(first);
      long firstAt = PageTable.address(firstPage, first);
      int rest = Records.link(firstPage.base, firstAt);
      Records.setLink(firstPage.base, firstAt, record.linkTo(rest, page));
      return;
    }
    long at = slotAt(word);
    long slot = Platform.getLong(base, at);
    long chain = record.linkTo((int) (slot >>> 32) | Records.OTHER_WORD, page);
    Platform.putLong(base, at, chain << 32 | Integer.toUnsignedLong((int) slot | tag(word)));
  }

  private long slotAt(long word) {
    return start + ((WordHash.inOrder(word, seed) & mask) << 3);
  }

  private static int tag(long word) {
    long hash = word * 0x9E3779B97F4A7C15L;
    return 1 << (int) (hash >>> 59) | 1 << (int) (hash >>> 54);
  }
}
