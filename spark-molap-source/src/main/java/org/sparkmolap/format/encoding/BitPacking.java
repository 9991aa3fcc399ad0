package org.sparkmolap.format.encoding;

import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Objects;
import org.apache.spark.unsafe.Platform;

/**
 * Integers as {@code base + step * n}, each n in {@code width} bits, the lowest bit first.
 *
 * <p>Reads go through {@link Platform} without bounds checks. They are safe because the bits' range
 * is first taken from a {@link ByteSource}, whose array is padded by a word.
 */
record BitPacking(long base, long step, int width) {
  /** The widest value that one unaligned word holds at any bit position. Wider ones take 64. */
  private static final int MAX_PARTIAL_WIDTH = 56;

  /** The widest values of which one word holds two, and four. */
  private static final int MAX_PAIR_WIDTH = 28;

  private static final int MAX_QUAD_WIDTH = 15;

  private static final boolean LITTLE_ENDIAN =
      ByteOrder.nativeOrder().equals(ByteOrder.LITTLE_ENDIAN);

  /** The packing of values in a range, all of which are a multiple of the step apart. */
  static BitPacking covering(long min, long max, long step) {
    int bits = Long.SIZE - Long.numberOfLeadingZeros(step == 1 ? max - min : (max - min) / step);
    return new BitPacking(min, step, bits > MAX_PARTIAL_WIDTH ? Long.SIZE : bits);
  }

  static int readWidth(ByteSource in) {
    int width = in.readByte();
    in.require(width <= MAX_PARTIAL_WIDTH || width == Long.SIZE, "a bit width is out of range");
    return width;
  }

  long bytes(int count) {
    return ((long) count * width + 7) / 8;
  }

  void pack(long[] values, int from, int count, ByteSink out) {
    long at = Platform.BYTE_ARRAY_OFFSET + (long) out.reserve(Math.toIntExact(bytes(count)));
    byte[] bytes = out.array();
    long pending = 0;
    int pendingBits = 0;
    for (int i = from; i < from + count; i++) {
      pending |= (step == 1 ? values[i] - base : (values[i] - base) / step) << pendingBits;
      pendingBits += width;
      Platform.putLong(bytes, at, LITTLE_ENDIAN ? pending : Long.reverseBytes(pending));
      at += pendingBits >>> 3;
      pending = width == Long.SIZE ? 0 : pending >>> (pendingBits & ~7);
      pendingBits &= 7;
    }
  }

  void unpack(ByteSource in, int count, long[] out, int outFrom) {
    long at = Platform.BYTE_ARRAY_OFFSET + (long) in.take(bytes(count));
    if (width == 0) {
      Arrays.fill(out, outFrom, outFrom + count, base);
      return;
    }
    int inGroups = width <= MAX_PAIR_WIDTH ? count & -8 : 0;
    if (width <= MAX_QUAD_WIDTH) {
      shiftQuads(in.array(), at, width, out, outFrom, outFrom + inGroups);
    } else {
      shiftPairs(in.array(), at, width, out, outFrom, outFrom + inGroups);
    }
    shiftSingly(in.array(), at + bytes(inGroups), width, out, outFrom + inGroups, outFrom + count);
    maskAndScale(out, outFrom, outFrom + count);
  }

  /** Unpacks only the values at the first {@code selected} of some ascending positions. */
  void gather(ByteSource in, int count, int[] positions, int selected, long[] out) {
    long at = Platform.BYTE_ARRAY_OFFSET + (long) in.take(bytes(count));
    if (width == 0) {
      Arrays.fill(out, 0, selected, base);
      return;
    }
    byte[] bytes = in.array();
    long bits = width;
    for (int i = 0; i < selected; i++) {
      long bit = Objects.checkIndex(positions[i], count) * bits;
      out[i] = word(bytes, at + (bit >>> 3)) >>> (bit & 7);
    }
    maskAndScale(out, 0, selected);
  }

  /** A pass of its own, because the compiler then turns it into vector instructions. */
  private void maskAndScale(long[] values, int from, int to) {
    long mask = -1L >>> -width;
    for (int i = from; i < to; i++) {
      values[i] = base + step * (values[i] & mask);
    }
  }

  // These three move each value to the low end of its long, and leave the bits above it as they
  // fall.

  private static void shiftQuads(
      byte[] bytes, long start, int width, long[] out, int from, int to) {
    long at = start;
    for (int i = from; i < to; i += 8, at += width) {
      long low = word(bytes, at);
      long high = word(bytes, at + (width >>> 1)) >>> (4 * (width & 1));
      out[i] = low;
      out[i + 1] = low >>>= width;
      out[i + 2] = low >>>= width;
      out[i + 3] = low >>> width;
      out[i + 4] = high;
      out[i + 5] = high >>>= width;
      out[i + 6] = high >>>= width;
      out[i + 7] = high >>> width;
    }
  }

  private static void shiftPairs(
      byte[] bytes, long start, int width, long[] out, int from, int to) {
    long bit = 0;
    for (int i = from; i < to; i += 4, bit += 4L * width) {
      long next = bit + 2L * width;
      long low = word(bytes, start + (bit >>> 3)) >>> (bit & 7);
      long high = word(bytes, start + (next >>> 3)) >>> (next & 7);
      out[i] = low;
      out[i + 1] = low >>> width;
      out[i + 2] = high;
      out[i + 3] = high >>> width;
    }
  }

  private static void shiftSingly(
      byte[] bytes, long start, int width, long[] out, int from, int to) {
    long bit = 0;
    for (int i = from; i < to; i++, bit += width) {
      out[i] = word(bytes, start + (bit >>> 3)) >>> (bit & 7);
    }
  }

  /** The word at an offset within a source's range, with zeros past the {@code available} bytes. */
  static long word(byte[] bytes, int offset, int available) {
    long word = word(bytes, Platform.BYTE_ARRAY_OFFSET + (long) offset);
    return available >= Long.BYTES ? word : word & ((1L << (8 * available)) - 1);
  }

  private static long word(byte[] bytes, long address) {
    long word = Platform.getLong(bytes, address);
    return LITTLE_ENDIAN ? word : Long.reverseBytes(word);
  }
}
