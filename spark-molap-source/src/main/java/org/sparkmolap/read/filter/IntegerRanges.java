package org.sparkmolap.read.filter;

import java.util.Arrays;
import org.sparkmolap.format.Kind;
import org.sparkmolap.format.SortKeys;

/** {@link Ranges} of a type that fits a long, made ready to test many values. */
final class IntegerRanges {
  private static final int MOST_TABLE_ENTRIES = 1 << 16;

  private final Kind kind;

  /** The ascending values at which the set starts and stops by turns. */
  private final long[] edges;

  /** 1 or 0 for each value from the first edge to the last, if those are close; else empty. */
  private final byte[] table;

  IntegerRanges(Ranges ranges, Kind kind) {
    this.kind = kind;
    long[] found = new long[ranges.cuts().size() + 1];
    int count = 0;
    if (ranges.startsInside()) {
      found[count++] = Long.MIN_VALUE;
    }
    for (Ranges.Cut cut : ranges.cuts()) {
      long key = SortKeys.toLong(cut.key());
      if (cut.above() && key == Long.MAX_VALUE) {
        break;
      }
      long edge = cut.above() ? key + 1 : key;
      if (count > 0 && found[count - 1] == edge) {
        count--;
      } else {
        found[count++] = edge;
      }
    }
    this.edges = Arrays.copyOf(found, count);
    long span = count > 2 && count % 2 == 0 ? edges[count - 1] - edges[0] : 0;
    this.table = new byte[span > 0 && span < MOST_TABLE_ENTRIES ? (int) span + 1 : 0];
    for (int edge = 0; table.length > 0 && edge < count; edge += 2) {
      Arrays.fill(
          table, (int) (edges[edge] - edges[0]), (int) (edges[edge + 1] - edges[0]), (byte) 1);
    }
  }

  /** Sets the verdict to 1 for each stored value that is in the set, and to 0 for the others. */
  void test(long[] stored, int count, long[] verdicts) {
    long[] values = stored;
    if (kind.isFloating()) {
      values = verdicts;
      for (int i = 0; i < count; i++) {
        values[i] = SortKeys.rank(stored[i], kind);
      }
    }
    if (edges.length == 1 || edges.length == 2) {
      testOneRange(values, count, verdicts);
    } else if (table.length > 0) {
      testByTable(values, count, verdicts);
    } else {
      for (int i = 0; i < count; i++) {
        int found = Arrays.binarySearch(edges, values[i]);
        verdicts[i] = (found >= 0 ? found + 1 : -found - 1) & 1;
      }
    }
  }

  private void testOneRange(long[] values, int count, long[] verdicts) {
    // Moving the range to start at the least long leaves one comparison.
    long shift = Long.MIN_VALUE - edges[0];
    long last = (edges.length == 1 ? Long.MAX_VALUE : edges[1] - 1) + shift;
    for (int i = 0; i < count; i++) {
      verdicts[i] = PassingRows.isLess(last, values[i] + shift) ^ 1;
    }
  }

  private void testByTable(long[] values, int count, long[] verdicts) {
    long first = edges[0];
    long last = table.length - 1L;
    for (int i = 0; i < count; i++) {
      long offset = values[i] - first;
      long within = ~((offset | (last - offset)) >> 63);
      verdicts[i] = table[(int) (offset & within)] & within;
    }
  }
}
