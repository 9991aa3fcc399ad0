package org.sparkmolap.aggregate.groups;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.catalyst.expressions.XXH64;
import org.apache.spark.unsafe.Platform;
import org.apache.spark.unsafe.array.ByteArrayMethods;
import org.apache.spark.unsafe.types.UTF8String;

/**
 * Turns byte strings into words that are equal exactly when the strings are. A string of up to
 * seven bytes is its own word, with its length in the top byte. A longer one is stored here once,
 * and its word is the complement of its number, so negative.
 */
public final class TextPool {
  /** The word of NULL. */
  public static final long NULL = 8L << 56;

  private static final int MAX_INLINE = 7;
  private static final int MIN_PAGE = 1 << 12;
  private static final int MAX_PAGE = 1 << 18;

  private final List<byte[]> pages = new ArrayList<>();
  private int pageUsed;
  private long bytes;

  /** Two words for each string: page and offset, then hash and length. */
  private long[] entries = new long[0];

  /** Open addressing; a string's number plus one, or 0. */
  private int[] slots = new int[1];

  private int size;

  TextPool() {}

  public long word(UnsafeRow row) {
    return word(row.getBaseObject(), row.getBaseOffset(), row.getSizeInBytes());
  }

  /** The word of the bytes at a {@link Platform} address. */
  public long word(Object base, long offset, int length) {
    if (length == 1) {
      return 1L << 56 | (Platform.getByte(base, offset) & 0xFF);
    }
    return length <= MAX_INLINE ? inline(base, offset, length) : ~intern(base, offset, length);
  }

  /** The string of a word other than {@link #NULL}. It may share this pool's memory. */
  public UTF8String text(long word) {
    if (word >= 0) {
      byte[] text = new byte[(int) (word >>> 56)];
      for (int i = 0; i < text.length; i++) {
        text[i] = (byte) (word >>> (8 * i));
      }
      return UTF8String.fromBytes(text);
    }
    int entry = 2 * (int) ~word;
    return UTF8String.fromBytes(page(entry), (int) entries[entry], (int) entries[entry + 1]);
  }

  /** The row of a word. It shares this pool's memory. */
  public UnsafeRow row(long word, int fields) {
    UTF8String text = text(word);
    UnsafeRow row = new UnsafeRow(fields);
    row.pointTo(text.getBaseObject(), text.getBaseOffset(), text.numBytes());
    return row;
  }

  /** The memory that the pool holds. */
  long bytes() {
    return bytes;
  }

  private static long inline(Object base, long offset, int length) {
    long word = (long) length << 56;
    for (int i = 0; i < length; i++) {
      word |= (Platform.getByte(base, offset + i) & 0xFFL) << (8 * i);
    }
    return word;
  }

  private long intern(Object base, long offset, int length) {
    if (2 * size == entries.length) {
      growIndex();
    }
    int hash = (int) XXH64.hashUnsafeBytes(base, offset, length, 0);
    long hashAndLength = (long) hash << 32 | length;
    int mask = slots.length - 1;
    int slot = hash & mask;
    for (; slots[slot] != 0; slot = (slot + 1) & mask) {
      int entry = 2 * (slots[slot] - 1);
      if (entries[entry + 1] == hashAndLength
          && ByteArrayMethods.arrayEquals(
              page(entry),
              Platform.BYTE_ARRAY_OFFSET + (long) (int) entries[entry],
              base,
              offset,
              length)) {
        return entry / 2;
      }
    }
    entries[2 * size] = store(base, offset, length);
    entries[2 * size + 1] = hashAndLength;
    slots[slot] = size + 1;
    return size++;
  }

  private long store(Object base, long offset, int length) {
    // Rows must start on a word's boundary.
    int padded = ByteArrayMethods.roundNumberOfBytesToNearestWord(length);
    if (pages.isEmpty() || padded > pages.get(pages.size() - 1).length - pageUsed) {
      int pageSize = Math.max(padded, (int) Math.min(Math.max(bytes, MIN_PAGE), MAX_PAGE));
      pages.add(new byte[pageSize]);
      pageUsed = 0;
      bytes += pageSize;
    }
    int page = pages.size() - 1;
    long address = (long) page << 32 | pageUsed;
    Platform.copyMemory(
        base, offset, pages.get(page), Platform.BYTE_ARRAY_OFFSET + (long) pageUsed, length);
    pageUsed += padded;
    return address;
  }

  private void growIndex() {
    int capacity = Math.max(2 * size, 64);
    bytes += (2L * Long.BYTES + 2L * Integer.BYTES) * (capacity - size);
    entries = Arrays.copyOf(entries, 2 * capacity);
    slots = new int[2 * capacity];
    int mask = slots.length - 1;
    for (int i = 0; i < size; i++) {
      int slot = (int) (entries[2 * i + 1] >>> 32) & mask;
      while (slots[slot] != 0) {
        slot = (slot + 1) & mask;
      }
      slots[slot] = i + 1;
    }
  }

  private byte[] page(int entry) {
    return pages.get((int) (entries[entry] >>> 32));
  }
}
