package org.sparkmolap.format.encoding;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The distinct integers of a block, in ascending order. */
record IntegerDictionary(long[] entries, long[] codes) implements Dictionary {

  /** Returns null as soon as more than {@code mostEntries} values differ. */
  static @Nullable IntegerDictionary of(long[] values, int mostEntries) {
    // Each slot holds 1 + the position in `seen` of the value that hashed there.
    int[] slots = new int[Integer.highestOneBit(Math.max(mostEntries, 1)) * 4];
    int shift = Long.numberOfLeadingZeros(slots.length - 1);
    long[] seen = new long[mostEntries];
    long[] codes = new long[values.length];
    int size = 0;
    for (int i = 0; i < values.length; i++) {
      int slot = (int) ((values[i] * 0x9e3779b97f4a7c15L) >>> shift);
      while (slots[slot] != 0 && seen[slots[slot] - 1] != values[i]) {
        slot = (slot + 1) & (slots.length - 1);
      }
      if (slots[slot] == 0) {
        if (size == mostEntries) {
          return null;
        }
        seen[size++] = values[i];
        slots[slot] = size;
      }
      codes[i] = slots[slot] - 1L;
    }
    long[] entries = Arrays.copyOf(seen, size);
    Arrays.sort(entries);
    int[] ranks = new int[size];
    Arrays.setAll(ranks, entry -> Arrays.binarySearch(entries, seen[entry]));
    Arrays.setAll(codes, i -> ranks[(int) codes[i]]);
    return new IntegerDictionary(entries, codes);
  }

  @Override
  public int size() {
    return entries.length;
  }

  @Override
  public void writeEntries(ByteSink out) {
    Encoding.DICTIONARY.write(out);
    out.writeUnsigned(entries.length);
    IntegerEncoder.writeCodes(entries, out);
  }
}
