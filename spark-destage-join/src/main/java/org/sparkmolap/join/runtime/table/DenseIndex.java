package org.sparkmolap.join.runtime.table;

import java.util.Arrays;
import java.util.function.Consumer;
import org.apache.spark.unsafe.Platform;
import org.apache.spark.unsafe.memory.MemoryBlock;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.join.runtime.memory.JoinMemory;
import org.sparkmolap.join.runtime.memory.Page;
import org.sparkmolap.join.runtime.memory.RecordScan;
import org.sparkmolap.join.runtime.memory.Records;

/**
 * An index of words that lie close together, as the values of an integer key mostly do.
 *
 * <p>It is a bitmap over their range, so a miss costs one load. Each 32 bits lie beside the count
 * of the bits set before them, which turns a hit into a place in a gapless array of chains, with no
 * hashing and no collisions.
 */
final class DenseIndex {
  /** Up to this many possible words for each row, it is no larger than a hash directory. */
  private static final int MAX_SPARSENESS = 48;

  private final MemoryBlock memory;
  private final @Nullable Object base;
  private final long bitmapAt;
  private final long chainsAt;
  private final long least;
  private final long range;
  private final boolean keysOnly;

  /**
   * @param packets those that are destaged are left out
   * @param keysOnly whether callers only ask if a word is there, so that no chains are needed
   */
  DenseIndex(JoinMemory account, Packet[] packets, WordRange words, boolean keysOnly) {
    this.memory = account.allocateZeroed(bytes(packets, words, keysOnly));
    this.base = memory.getBaseObject();
    this.bitmapAt = memory.getBaseOffset();
    this.chainsAt = bitmapAt + bitmapBytes(words);
    this.least = words.least();
    this.range = words.span() + 1;
    this.keysOnly = keysOnly;
    forEachPage(packets, this::setBits);
    if (!keysOnly) {
      countBits();
      forEachPage(packets, this::chain);
    }
  }

  static boolean suits(Packet[] packets, WordRange words) {
    long span = words.span();
    return words.count() > 0 && span >= 0 && span / MAX_SPARSENESS < residentRows(packets);
  }

  static long bytes(Packet[] packets, WordRange words, boolean keysOnly) {
    long chains = keysOnly ? 0 : Math.min(residentRows(packets), words.span() + 1);
    return bitmapBytes(words) + (chains + 1) / 2 * Long.BYTES;
  }

  MemoryBlock memory() {
    return memory;
  }

  /** The word's chain, or 0. An index of keys only gives 1 for a word that it has. */
  int find(long word) {
    long position = word - least;
    if (position < 0 || position >= range) {
      return 0;
    }
    long entry = Platform.getLong(base, entryAt(position));
    if (((int) entry & 1 << (int) position) == 0) {
      return 0;
    }
    return keysOnly ? 1 : Platform.getInt(base, chainAt(entry, position));
  }

  private static long residentRows(Packet[] packets) {
    return Arrays.stream(packets).mapToLong(packet -> packet.rows).sum();
  }

  private static long bitmapBytes(WordRange words) {
    return (words.span() / Integer.SIZE + 1) * Long.BYTES;
  }

  private long entryAt(long position) {
    return bitmapAt + (position >>> 5 << 3);
  }

  private long chainAt(long entry, long position) {
    int before = Integer.bitCount((int) entry & (1 << (int) position) - 1);
    return chainsAt + (((entry >>> 32) + before) << 2);
  }

  private static void forEachPage(Packet[] packets, Consumer<Page> action) {
    for (Packet packet : packets) {
      packet.pages().forEach(action);
    }
  }

  private void setBits(Page page) {
    for (RecordScan record = new RecordScan().open(page); record.next(); ) {
      if (!record.has(Records.KEYLESS)) {
        long position = record.word() - least;
        long at = entryAt(position);
        Platform.putLong(base, at, Platform.getLong(base, at) | 1L << (position & 31));
      }
    }
  }

  private void countBits() {
    long count = 0;
    for (long at = bitmapAt; at < chainsAt; at += Long.BYTES) {
      long bits = Platform.getLong(base, at);
      Platform.putLong(base, at, count << 32 | bits);
      count += Long.bitCount(bits);
    }
  }

  private void chain(Page page) {
    for (RecordScan record = new RecordScan().open(page); record.next(); ) {
      if (!record.has(Records.KEYLESS)) {
        long position = record.word() - least;
        long at = chainAt(Platform.getLong(base, entryAt(position)), position);
        Platform.putInt(base, at, record.linkTo(Platform.getInt(base, at), page));
      }
    }
  }
}
