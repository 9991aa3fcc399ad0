package org.sparkmolap.read.filter;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.List;
import org.sparkmolap.format.ColumnSummary;
import org.sparkmolap.format.KeyOrder;
import org.sparkmolap.format.Kind;
import org.sparkmolap.format.SortKeys;
import org.sparkmolap.format.vector.BytesVector;
import org.sparkmolap.format.vector.LongVector;
import org.sparkmolap.format.vector.StoredVector;
import org.sparkmolap.read.filter.Condition.Constant;

/** Compares two columns of one type. */
record ColumnComparison(int left, int right, ComparisonOperator wanted, Kind kind, KeyOrder order)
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
  public void filter(PassingRows rows) throws IOException {
    StoredVector lefts = rows.read(left);
    StoredVector rights = rows.read(right);
    long[] verdicts = rows.verdicts();
    if (kind.holdsBytes() || kind.isFloating()) {
      for (int i = 0; i < rows.count(); i++) {
        verdicts[i] = wanted.accept(compare(lefts, rights, i)) ? 1 : 0;
      }
    } else {
      testIntegers(
          ((LongVector) lefts).values(), ((LongVector) rights).values(), rows.count(), verdicts);
    }
    rows.failNulls(lefts);
    rows.failNulls(rights);
    rows.keepPassing();
  }

  @Override
  public int cost() {
    return kind.holdsBytes() ? 10 : 5;
  }

  /** Each operator is one test or its opposite, in a loop short enough for vector instructions. */
  private void testIntegers(long[] lefts, long[] rights, int count, long[] verdicts) {
    long opposite = wanted.equal() ? 1 : 0;
    if (wanted.less() == wanted.greater()) {
      for (int i = 0; i < count; i++) {
        long difference = lefts[i] ^ rights[i];
        verdicts[i] = ((difference | -difference) >>> 63) ^ opposite;
      }
      return;
    }
    long[] lower = wanted.less() != wanted.equal() ? lefts : rights;
    long[] upper = wanted.less() != wanted.equal() ? rights : lefts;
    for (int i = 0; i < count; i++) {
      verdicts[i] = PassingRows.isLess(lower[i], upper[i]) ^ opposite;
    }
  }

  private int compare(StoredVector lefts, StoredVector rights, int i) {
    if (lefts instanceof BytesVector a && rights instanceof BytesVector b) {
      int x = (int) a.codes()[i];
      int y = (int) b.codes()[i];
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
