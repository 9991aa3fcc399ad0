package org.sparkmolap.read.filter;

import java.util.Arrays;
import org.sparkmolap.format.vector.BytesVector;

/** A test of byte strings that is run once for each entry of a dictionary, not for each row. */
interface EntryTest {
  /** Tests a range of the vector's data. Ranges come in ascending order. */
  boolean passes(int from, int to);

  /** Drops the rows that are NULL or fail, in a vector that was just read for them. */
  static void filter(BytesVector vector, PassingRows rows, EntryTest test) {
    int count = rows.count();
    long[] codes = vector.codes();
    int[] offsets = vector.offsets();
    // First 1 for the entries that are worth testing, then for those that pass.
    byte[] marks = new byte[vector.entries()];
    if (marks.length <= count) {
      Arrays.fill(marks, (byte) 1);
    } else {
      for (int i = 0; i < count; i++) {
        marks[(int) codes[i]] = 1;
      }
    }
    for (int entry = 0; entry < marks.length; entry++) {
      if (marks[entry] == 1 && !test.passes(offsets[entry], offsets[entry + 1])) {
        marks[entry] = 0;
      }
    }
    long[] verdicts = rows.verdicts();
    for (int i = 0; i < count; i++) {
      verdicts[i] = marks[(int) codes[i]];
    }
    rows.failNulls(vector);
    rows.keepPassing();
  }
}
