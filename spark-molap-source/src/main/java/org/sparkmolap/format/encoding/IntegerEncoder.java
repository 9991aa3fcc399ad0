package org.sparkmolap.format.encoding;

import static org.sparkmolap.format.encoding.Encoding.BITMAP;
import static org.sparkmolap.format.encoding.Encoding.DELTA;
import static org.sparkmolap.format.encoding.Encoding.DICTIONARY;
import static org.sparkmolap.format.encoding.Encoding.FRAME;
import static org.sparkmolap.format.encoding.Encoding.FRAMES;
import static org.sparkmolap.format.encoding.Encoding.PACKED;
import static org.sparkmolap.format.encoding.Encoding.RUNS;
import static org.sparkmolap.format.encoding.Encoding.SCALED;

import java.util.Arrays;
import java.util.EnumSet;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.format.Limits;

/**
 * Writes a sequence of integers in the encoding that costs least. The cost is the size in bits plus
 * a charge for the work of decoding, so that a slower encoding has to earn its place.
 */
public final class IntegerEncoder {
  private static final Set<Encoding> ANY = Set.of(FRAMES, DELTA, RUNS, DICTIONARY, BITMAP);
  private static final int HEADER_BITS = 48;
  private static final int FEW_VALUES = 8;

  private record Plan(long cost, Encoding encoding, Consumer<ByteSink> body) {
    void write(ByteSink out) {
      encoding.write(out);
      body.accept(out);
    }

    Plan orCheaper(@Nullable Plan other) {
      return other != null && other.cost < cost ? other : this;
    }
  }

  private IntegerEncoder() {}

  public static void write(long[] values, ByteSink out) {
    plan(values, ANY).write(out);
  }

  /** Writes positions in a dictionary, which gain nothing from another. */
  static void writeCodes(long[] codes, ByteSink out) {
    plan(codes, except(ANY, DICTIONARY)).write(out);
  }

  static void writeDoubles(long[] bits, ByteSink out) {
    plan(bits, ANY).orCheaper(scaled(bits)).write(out);
  }

  private static Plan plan(long[] values, Set<Encoding> allowed) {
    long min = values.length == 0 ? 0 : values[0];
    long max = min;
    int runs = 1;
    int rises = 0;
    for (int i = 1; i < values.length; i++) {
      min = Math.min(min, values[i]);
      max = Math.max(max, values[i]);
      runs += values[i] == values[i - 1] ? 0 : 1;
      rises += values[i] > values[i - 1] ? 1 : 0;
    }
    BitPacking packing = BitPacking.covering(min, max, commonStep(values, min, max));
    Plan best = packed(values, packing);
    if (packing.width() == 0 || values.length < FEW_VALUES) {
      return best;
    }
    if (allowed.contains(FRAMES) && values.length > FRAME) {
      best = best.orCheaper(frames(values, packing.step()));
    }
    if (allowed.contains(RUNS) && runs <= values.length / 2) {
      best = best.orCheaper(runs(values, runs, allowed));
    }
    if (allowed.contains(DELTA) && packing.width() > 2) {
      best = best.orCheaper(delta(values, allowed));
    }
    if (allowed.contains(BITMAP) && rises == values.length - 1 && packing.width() < Integer.SIZE) {
      best = best.orCheaper(bitmap(values));
    }
    long bitsEach = Math.min(best.cost() / values.length, 24);
    if (allowed.contains(DICTIONARY) && bitsEach > 2) {
      int mostEntries = Math.min(values.length / 2, 1 << (bitsEach - 1));
      best = best.orCheaper(dictionary(values, mostEntries, allowed));
    }
    return best;
  }

  private static Plan packed(long[] values, BitPacking packing) {
    return new Plan(
        HEADER_BITS + (long) values.length * packing.width(),
        PACKED,
        out -> {
          out.writeSigned(packing.base());
          out.writeUnsigned(packing.step());
          out.writeByte(packing.width());
          packing.pack(values, 0, values.length, out);
        });
  }

  private static Plan frames(long[] values, long step) {
    BitPacking[] frames = new BitPacking[(values.length + FRAME - 1) / FRAME];
    long[] bases = new long[frames.length];
    long bits = 0;
    for (int frame = 0; frame < frames.length; frame++) {
      int from = frame * FRAME;
      int to = Math.min(from + FRAME, values.length);
      long min = values[from];
      long max = min;
      for (int i = from; i < to; i++) {
        min = Math.min(min, values[i]);
        max = Math.max(max, values[i]);
      }
      frames[frame] = BitPacking.covering(min, max, step);
      bases[frame] = min;
      bits += Byte.SIZE + (long) (to - from) * frames[frame].width();
    }
    Plan storedBases = plan(bases, Set.of());
    return new Plan(
        HEADER_BITS + bits + storedBases.cost() + values.length,
        FRAMES,
        out -> {
          out.writeUnsigned(step);
          storedBases.write(out);
          for (int frame = 0; frame < frames.length; frame++) {
            int from = frame * FRAME;
            out.writeByte(frames[frame].width());
            frames[frame].pack(values, from, Math.min(FRAME, values.length - from), out);
          }
        });
  }

  private static Plan runs(long[] values, int runs, Set<Encoding> allowed) {
    long[] heads = new long[runs];
    long[] lengths = new long[runs];
    int run = -1;
    for (int i = 0; i < values.length; i++) {
      run += i > 0 && values[i] == values[i - 1] ? 0 : 1;
      heads[run] = values[i];
      lengths[run]++;
    }
    Plan storedHeads = plan(heads, except(allowed, RUNS));
    Plan storedLengths = plan(lengths, Set.of(FRAMES));
    return new Plan(
        HEADER_BITS + storedHeads.cost() + storedLengths.cost() + 4L * runs + values.length / 4,
        RUNS,
        out -> {
          out.writeUnsigned(runs);
          storedHeads.write(out);
          storedLengths.write(out);
        });
  }

  private static Plan delta(long[] values, Set<Encoding> allowed) {
    long[] differences = new long[values.length - 1];
    for (int i = 0; i < differences.length; i++) {
      differences[i] = values[i + 1] - values[i];
    }
    Plan stored = plan(differences, except(allowed, DELTA, DICTIONARY, BITMAP));
    return new Plan(
        HEADER_BITS + stored.cost() + values.length,
        DELTA,
        out -> {
          out.writeSigned(values[0]);
          stored.write(out);
        });
  }

  private static Plan bitmap(long[] values) {
    long bytes = (values[values.length - 1] - values[0]) / 8 + 1;
    boolean fits = bytes > 0 && bytes <= Limits.BLOCK_VALUES;
    return new Plan(
        fits ? HEADER_BITS + 8 * bytes + values.length : Long.MAX_VALUE,
        BITMAP,
        out -> {
          out.writeSigned(values[0]);
          out.writeUnsigned(bytes);
          byte[] bitmap = new byte[(int) bytes];
          for (long value : values) {
            int bit = (int) (value - values[0]);
            bitmap[bit >>> 3] |= (byte) (1 << (bit & 7));
          }
          out.writeBytes(bitmap, 0, bitmap.length);
        });
  }

  private static @Nullable Plan dictionary(long[] values, int mostEntries, Set<Encoding> allowed) {
    IntegerDictionary dictionary = IntegerDictionary.of(values, mostEntries);
    if (dictionary == null) {
      return null;
    }
    Plan entries = plan(dictionary.entries(), Set.of(DELTA, FRAMES));
    Plan codes = plan(dictionary.codes(), except(allowed, DICTIONARY, DELTA));
    return new Plan(
        HEADER_BITS + entries.cost() + codes.cost() + values.length,
        DICTIONARY,
        out -> {
          out.writeUnsigned(dictionary.size());
          entries.write(out);
          codes.write(out);
        });
  }

  private static @Nullable Plan scaled(long[] bits) {
    long[] integers = new long[bits.length];
    for (int exponent = 0; exponent < Encoding.POWERS_OF_TEN.size(); exponent++) {
      if (scale(bits, Encoding.POWERS_OF_TEN.get(exponent), integers)) {
        int storedExponent = exponent;
        Plan stored = plan(integers, ANY);
        return new Plan(
            HEADER_BITS + stored.cost() + 2L * bits.length,
            SCALED,
            out -> {
              out.writeByte(storedExponent);
              stored.write(out);
            });
      }
    }
    return null;
  }

  /** Whether every double comes back, bit for bit, from an integer divided by the power. */
  private static boolean scale(long[] bits, double power, long[] integers) {
    for (int i = 0; i < bits.length; i++) {
      integers[i] = Math.round(Double.longBitsToDouble(bits[i]) * power);
      if (Double.doubleToRawLongBits((double) integers[i] / power) != bits[i]) {
        return false;
      }
    }
    return true;
  }

  /** The greatest common divisor of the values' distances from the least. */
  private static long commonStep(long[] values, long min, long max) {
    long step = max - min;
    for (int i = 0; i < values.length && step > 1; i++) {
      long rest = (values[i] - min) % step;
      while (rest != 0) {
        long next = step % rest;
        step = rest;
        rest = next;
      }
    }
    return Math.max(step, 1);
  }

  private static Set<Encoding> except(Set<Encoding> allowed, Encoding... unwanted) {
    Set<Encoding> rest = EnumSet.noneOf(Encoding.class);
    rest.addAll(allowed);
    Arrays.stream(unwanted).forEach(rest::remove);
    return rest;
  }
}
