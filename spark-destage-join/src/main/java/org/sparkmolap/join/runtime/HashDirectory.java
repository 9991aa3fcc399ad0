package org.sparkmolap.join.runtime;

import org.apache.spark.unsafe.Platform;
import org.apache.spark.unsafe.memory.MemoryBlock;
import org.jspecify.annotations.Nullable;

/**
 * The hash index of one packet.
 *
 * <p>A slot holds a chain and a 32-bit Bloom filter of the words on it, so nearly every miss ends
 * with one load and touches no record.
 */
final class HashDirectory {
  private static final int TAG_HASH_BITS = 10;

  private final MemoryBlock memory;
  private final @Nullable Object base;
  private final long start;
  private final long mask;
  private final PageTable pages;

  HashDirectory(JoinMemory account, PageTable pages, Packet packet, long seed) {
    this.memory = account.allocateZeroed(bytes(packet));
    this.base = memory.getBaseObject();
    this.start = memory.getBaseOffset();
    this.mask = memory.size() / Long.BYTES - 1;
    this.pages = pages;
    for (Page page : packet.pages()) {
      insert(page, seed);
    }
  }

  /** From one to two slots for each row. */
  static long bytes(Packet packet) {
    return Long.highestOneBit(Math.max(1, 2 * packet.rows - 1)) * Long.BYTES;
  }

  MemoryBlock memory() {
    return memory;
  }

  /** The first record with this word, or 0. */
  int find(long word, long hash) {
    long slot = Platform.getLong(base, slotAt(hash));
    int tag = tag(hash);
    return ((int) slot & tag) == tag ? firstWith(word, (int) (slot >>> 32)) : 0;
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

  private void insert(Page page, long seed) {
    for (RecordScan record = new RecordScan().open(page); record.next(); ) {
      if (!record.has(Records.KEYLESS)) {
        insert(record, page, WordHash.of(record.word(), seed));
      }
    }
  }

  private void insert(RecordScan record, Page page, long hash) {
    int first = find(record.word(), hash);
    if (first != 0) {
      Page firstPage = pages.page(first);
      long firstAt = PageTable.address(firstPage, first);
      int rest = Records.link(firstPage.base, firstAt);
      Records.setLink(firstPage.base, firstAt, record.linkTo(rest, page));
      return;
    }
    long at = slotAt(hash);
    long slot = Platform.getLong(base, at);
    long chain = record.linkTo((int) (slot >>> 32) | Records.OTHER_WORD, page);
    Platform.putLong(base, at, chain << 32 | Integer.toUnsignedLong((int) slot | tag(hash)));
  }

  private long slotAt(long hash) {
    return start + ((hash >>> TAG_HASH_BITS & mask) << 3);
  }

  private static int tag(long hash) {
    return 1 << (int) hash | 1 << ((int) hash >>> 5);
  }
}
