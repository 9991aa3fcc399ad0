package org.sparkmolap.format.encoding;

import static org.sparkmolap.format.encoding.Encoding.FRAME;

import java.util.Arrays;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.format.file.ChunkOffsets;

/** Decodes sequences of integers, with scratch space that it keeps from one to the next. */
public final class IntegerDecoder {
  private static final int MAX_DEPTH = 8;
  private static final int LONG_RUN = 16;

  /** Two arrays for each level of nesting. */
  private final long[][] scratch = new long[2 * MAX_DEPTH][0];

  private final @Nullable IntFunction<long[]> cells;

  /** A decoder that takes {@link Encoding#CHUNK_OFFSET} for damage. */
  public IntegerDecoder() {
    this.cells = null;
  }

  /** A decoder that gets the current container's chunk offsets by asking for how many it needs. */
  public IntegerDecoder(IntFunction<long[]> cells) {
    this.cells = cells;
  }

  /** The array if it has room, or else a larger one with nothing in it. */
  static long[] withRoom(long[] array, int count) {
    return array.length >= count ? array : new long[count + count / 8];
  }

  public long[] read(ByteSource in, int count) {
    long[] values = new long[count];
    read(in, count, values);
    return values;
  }

  void read(ByteSource in, int count, long[] out) {
    read(in, count, out, 0);
  }

  /**
   * Decodes only the values at some ascending positions, if the encoding allows that.
   *
   * @return false if it does not; the source has moved on all the same
   */
  boolean gather(ByteSource in, int count, int[] positions, int selected, long[] out) {
    Encoding encoding = Encoding.read(in);
    long[] entries = scratch[0];
    int size = 0;
    if (encoding == Encoding.DICTIONARY) {
      size = in.readCount(count);
      entries = readScratch(in, size, 0, 0);
      if (Encoding.read(in) != Encoding.PACKED) {
        return false;
      }
    } else if (encoding != Encoding.PACKED) {
      return false;
    }
    readPacking(in).gather(in, count, positions, selected, out);
    if (encoding == Encoding.DICTIONARY) {
      lookUp(in, entries, size, out, selected);
    }
    return true;
  }

  private void read(ByteSource in, int count, long[] out, int depth) {
    in.require(depth < MAX_DEPTH, "encodings are nested too deeply");
    switch (Encoding.read(in)) {
      case PACKED -> readPacking(in).unpack(in, count, out, 0);
      case FRAMES -> readFrames(in, count, out, depth);
      case DELTA -> readDelta(in, count, out, depth);
      case RUNS -> readRuns(in, count, out, depth);
      case DICTIONARY -> readDictionary(in, count, out, depth);
      case BITMAP -> readBitmap(in, count, out);
      case CHUNK_OFFSET -> {
        if (cells == null) {
          throw in.corrupt("chunk offsets are out of place");
        }
        ChunkOffsets.readCoordinate(in, cells.apply(count), count, out);
      }
      case SCALED -> readScaled(in, count, out, depth);
    }
  }

  private long[] readScratch(ByteSource in, int count, int depth, int which) {
    int slot = 2 * depth + which;
    scratch[slot] = withRoom(scratch[slot], count);
    read(in, count, scratch[slot], depth + 1);
    return scratch[slot];
  }

  private static BitPacking readPacking(ByteSource in) {
    return new BitPacking(in.readSigned(), in.readUnsigned(), BitPacking.readWidth(in));
  }

  private void readFrames(ByteSource in, int count, long[] out, int depth) {
    long step = in.readUnsigned();
    long[] bases = readScratch(in, (count + FRAME - 1) / FRAME, depth, 0);
    for (int from = 0; from < count; from += FRAME) {
      new BitPacking(bases[from / FRAME], step, BitPacking.readWidth(in))
          .unpack(in, Math.min(FRAME, count - from), out, from);
    }
  }

  private void readDelta(ByteSource in, int count, long[] out, int depth) {
    in.require(count > 0, "differences follow no value");
    long value = in.readSigned();
    read(in, count - 1, out, depth + 1);
    for (int i = 0; i < count; i++) {
      long difference = out[i];
      out[i] = value;
      value += difference;
    }
  }

  private void readRuns(ByteSource in, int count, long[] out, int depth) {
    int runs = in.readCount(count);
    long[] heads = readScratch(in, runs, depth, 0);
    long[] lengths = readScratch(in, runs, depth, 1);
    long total = 0;
    for (int run = 0; run < runs; run++) {
      in.require(lengths[run] > 0 && lengths[run] <= count, "a run's length is out of range");
      total += lengths[run];
    }
    in.require(total == count, "runs do not add up");
    if (count >= (long) runs * LONG_RUN) {
      for (int run = 0, at = 0; run < runs; at += (int) lengths[run++]) {
        Arrays.fill(out, at, at + (int) lengths[run], heads[run]);
      }
    } else {
      spreadShortRuns(heads, lengths, runs, out, count);
    }
  }

  /** Marks where the value changes and sums up: a loop for each run would mispredict its end. */
  private static void spreadShortRuns(
      long[] heads, long[] lengths, int runs, long[] out, int count) {
    Arrays.fill(out, 0, count, 0);
    long previous = 0;
    for (int run = 0, at = 0; run < runs; at += (int) lengths[run++]) {
      out[at] = heads[run] - previous;
      previous = heads[run];
    }
    long value = 0;
    for (int i = 0; i < count; i++) {
      value += out[i];
      out[i] = value;
    }
  }

  private void readDictionary(ByteSource in, int count, long[] out, int depth) {
    int size = in.readCount(count);
    long[] entries = readScratch(in, size, depth, 0);
    read(in, count, out, depth + 1);
    lookUp(in, entries, size, out, count);
  }

  private static void lookUp(ByteSource in, long[] entries, int size, long[] codes, int count) {
    for (int i = 0; i < count; i++) {
      long code = codes[i];
      in.require(code >= 0 && code < size, "a code is not in its dictionary");
      codes[i] = entries[(int) code];
    }
  }

  private static void readBitmap(ByteSource in, int count, long[] out) {
    long first = in.readSigned();
    int length = in.readCount(in.remaining());
    int start = in.take(length);
    int found = 0;
    for (int at = 0; at < length; at += Long.BYTES) {
      long bits = BitPacking.word(in.array(), start + at, length - at);
      in.require(Long.bitCount(bits) <= count - found, "a bitmap has too many bits");
      for (; bits != 0; bits &= bits - 1) {
        out[found++] = first + 8L * at + Long.numberOfTrailingZeros(bits);
      }
    }
    in.require(found == count, "a bitmap has too few bits");
  }

  private void readScaled(ByteSource in, int count, long[] out, int depth) {
    double power = Encoding.POWERS_OF_TEN.get(in.readCount(Encoding.POWERS_OF_TEN.size() - 1));
    read(in, count, out, depth + 1);
    for (int i = 0; i < count; i++) {
      out[i] = Double.doubleToRawLongBits((double) out[i] / power);
    }
  }
}
