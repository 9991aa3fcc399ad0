package org.sparkmolap.read;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.List;
import org.sparkmolap.format.BytesVector;
import org.sparkmolap.format.ColumnSummary;
import org.sparkmolap.format.ContainerCursor;
import org.sparkmolap.format.KeyOrder;
import org.sparkmolap.format.Kind;
import org.sparkmolap.format.LongVector;
import org.sparkmolap.format.SortKeys;
import org.sparkmolap.format.StoredVector;

/** Compares two columns of one type. */
record ColumnComparison(int left, int right, Outcomes wanted, Kind kind, KeyOrder order)
    implements Condition {

  @Override
  public Condition given(Summaries summaries) throws IOException {
    ColumnSummary lefts = summaries.of(left);
    ColumnSummary rights = summaries.of(right);
    if (lefts == null || rights == null) {
      return this;
    }
    if (lefts.values() == 0 || rights.values() == 0) {
      return Constant.NEVER;
    }
    if (!lefts.boundedIn(order) || !rights.boundedIn(order)) {
      return this;
    }
    int least = order.compare(requireNonNull(lefts.lower()), requireNonNull(rights.upper()));
    int most = order.compare(requireNonNull(lefts.upper()), requireNonNull(rights.lower()));
    boolean passes = wanted.accept(least);
    if (wanted.accept(most) != passes || (least < 0 && most > 0)) {
      return this;
    }
    return passes
        ? Junction.and(List.of(new NullTest(left, false), new NullTest(right, false)))
            .given(summaries)
        : Constant.NEVER;
  }

  @Override
  public int filter(ContainerCursor container, int[] rows, int count) throws IOException {
    StoredVector lefts = container.read(left, rows, count);
    StoredVector rights = container.read(right, rows, count);
    if (!kind.holdsBytes()
        && !kind.isFloating()
        && lefts.nulls() == null
        && rights.nulls() == null) {
      return filterIntegers(
          ((LongVector) lefts).values(), ((LongVector) rights).values(), rows, count);
    }
    int kept = 0;
    for (int i = 0; i < count; i++) {
      if (!lefts.isNullAt(i) && !rights.isNullAt(i) && wanted.accept(compare(lefts, rights, i))) {
        rows[kept++] = rows[i];
      }
    }
    return kept;
  }

  @Override
  public int cost() {
    return kind.holdsBytes() ? 10 : 5;
  }

  private int filterIntegers(long[] lefts, long[] rights, int[] rows, int count) {
    // Bit 1 stands for less, bit 2 for greater, and bit 3 for equal: at most and at least.
    int passing = (wanted.less() ? 2 : 0) | (wanted.greater() ? 4 : 0) | (wanted.equal() ? 8 : 0);
    int kept = 0;
    for (int i = 0; i < count; i++) {
      long a = lefts[i] ^ Long.MIN_VALUE;
      long b = rights[i] ^ Long.MIN_VALUE;
      rows[kept] = rows[i];
      kept += (passing >>> (IntegerRanges.isAtMost(a, b) + 2 * IntegerRanges.isAtMost(b, a))) & 1;
    }
    return kept;
  }

  private int compare(StoredVector lefts, StoredVector rights, int i) {
    if (lefts instanceof BytesVector a && rights instanceof BytesVector b) {
      int x = a.codes()[i];
      int y = b.codes()[i];
      return order.compare(
          a.data(),
          a.offsets()[x],
          a.offsets()[x + 1],
          b.data(),
          b.offsets()[y],
          b.offsets()[y + 1]);
    }
    return Long.compare(
        SortKeys.rank(lefts.getLong(i), kind), SortKeys.rank(rights.getLong(i), kind));
  }
}
