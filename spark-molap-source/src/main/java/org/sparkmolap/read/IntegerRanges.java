package org.sparkmolap.read;

import java.util.Arrays;
import org.sparkmolap.format.Kind;
import org.sparkmolap.format.LongVector;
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

  /** As {@link Condition#filter}, for a vector that holds those rows. */
  int filter(LongVector vector, int[] rows, int count) {
    long[] values = vector.values();
    if (edges.length == 0) {
      return 0;
    }
    if (vector.nulls() == null && !kind.isFloating()) {
      if (edges.length <= 2) {
        return filterOneRange(values, rows, count);
      }
      if (table.length > 0) {
        return filterByTable(values, rows, count);
      }
    }
    int kept = 0;
    for (int i = 0; i < count; i++) {
      rows[kept] = rows[i];
      kept += vector.isNullAt(i) ? 0 : test(SortKeys.rank(values[i], kind));
    }
    return kept;
  }

  private int test(long value) {
    if (edges.length <= 2) {
      return isAtMost(value - edges[0], span());
    }
    int found = Arrays.binarySearch(edges, value);
    return (found >= 0 ? found + 1 : -found - 1) & 1;
  }

  private long span() {
    return (edges.length == 1 ? Long.MAX_VALUE : edges[1] - 1) - edges[0];
  }

  private int filterOneRange(long[] values, int[] rows, int count) {
    long first = edges[0];
    long span = span();
    int kept = 0;
    for (int i = 0; i < count; i++) {
      rows[kept] = rows[i];
      kept += isAtMost(values[i] - first, span);
    }
    return kept;
  }

  private int filterByTable(long[] values, int[] rows, int count) {
    long first = edges[0];
    int last = table.length - 1;
    int kept = 0;
    for (int i = 0; i < count; i++) {
      long offset = values[i] - first;
      int within = isAtMost(offset, last);
      rows[kept] = rows[i];
      kept += table[(int) offset & -within] & within;
    }
    return kept;
  }

  /** 1 if left is at most right, both unsigned, and else 0. It has no branch to mispredict. */
  static int isAtMost(long left, long right) {
    return 1 - (int) (((~right & left) | (~(right ^ left) & (right - left))) >>> 63);
  }
}
