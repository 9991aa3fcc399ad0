package org.sparkmolap.format.encoding;

import com.github.luben.zstd.Zstd;
import java.util.Arrays;
import org.apache.spark.sql.catalyst.expressions.XXH64;
import org.apache.spark.unsafe.Platform;

/**
 * The byte strings of a block, in the order of their first use.
 *
 * @param spans for each entry its place in the data, as {@link #span} packs it
 */
public record BytesDictionary(byte[] data, long[] spans, long[] codes) implements Dictionary {
  static final int UNCOMPRESSED = 0;
  static final int ZSTANDARD = 1;

  private static final int ZSTANDARD_LEVEL = 1;
  private static final int WORTH_COMPRESSING = 512;

  static long span(int start, int length) {
    return (long) start << 32 | length;
  }

  /** The distinct values. */
  static BytesDictionary of(byte[] data, long[] values) {
    int[] slots = new int[Integer.highestOneBit(Math.max(values.length, 1)) * 4];
    BytesDictionary all =
        new BytesDictionary(data, new long[values.length], new long[values.length]);
    int size = 0;
    for (int i = 0; i < values.length; i++) {
      all.spans[size] = values[i];
      int slot = (int) all.hash(size) & (slots.length - 1);
      while (slots[slot] != 0 && !all.same(slots[slot] - 1, size)) {
        slot = (slot + 1) & (slots.length - 1);
      }
      if (slots[slot] == 0) {
        slots[slot] = ++size;
      }
      all.codes[i] = slots[slot] - 1L;
    }
    return new BytesDictionary(data, Arrays.copyOf(all.spans, size), all.codes);
  }

  /** This, or an entry for each value if few repeat: codes that count up take no space. */
  BytesDictionary orPlain() {
    if (size() <= codes.length * 0.6) {
      return this;
    }
    long[] everyValue = new long[codes.length];
    long[] countingUp = new long[codes.length];
    Arrays.setAll(everyValue, i -> spans[(int) codes[i]]);
    Arrays.setAll(countingUp, i -> i);
    return new BytesDictionary(data, everyValue, countingUp);
  }

  @Override
  public int size() {
    return spans.length;
  }

  @Override
  public void writeEntries(ByteSink out) {
    long[] lengths = new long[size()];
    Arrays.setAll(lengths, entry -> end(entry) - start(entry));
    byte[] joined = new byte[(int) Arrays.stream(lengths).sum()];
    for (int entry = 0, at = 0; entry < size(); at += (int) lengths[entry++]) {
      System.arraycopy(data, start(entry), joined, at, (int) lengths[entry]);
    }
    byte[] compressed =
        joined.length < WORTH_COMPRESSING ? joined : Zstd.compress(joined, ZSTANDARD_LEVEL);
    boolean gains = compressed.length < joined.length * 0.8;
    byte[] stored = gains ? compressed : joined;
    out.writeUnsigned(size());
    IntegerEncoder.write(lengths, out);
    out.writeByte(gains ? ZSTANDARD : UNCOMPRESSED);
    out.writeUnsigned(stored.length);
    out.writeBytes(stored, 0, stored.length);
  }

  public int start(int entry) {
    return (int) (spans[entry] >>> 32);
  }

  public int end(int entry) {
    return start(entry) + (int) spans[entry];
  }

  public long hash(int entry) {
    if ((int) spans[entry] < Long.BYTES) {
      long mixed = shortValue(entry) * 0x9e3779b97f4a7c15L;
      return mixed ^ (mixed >>> 32) ^ (mixed >>> 48);
    }
    return XXH64.hashUnsafeBytes(
        data, Platform.BYTE_ARRAY_OFFSET + (long) start(entry), (int) spans[entry], 0);
  }

  /** An entry of up to 7 bytes, and its length, in one word. The data is padded by a word. */
  private long shortValue(int entry) {
    int length = (int) spans[entry];
    return BitPacking.word(data, start(entry), length) | (long) length << 56;
  }

  private boolean same(int left, int right) {
    if ((int) spans[left] < Long.BYTES && (int) spans[right] < Long.BYTES) {
      return shortValue(left) == shortValue(right);
    }
    return Arrays.equals(data, start(left), end(left), data, start(right), end(right));
  }
}
