package org.sparkmolap.read.filter;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.format.ColumnSummary;
import org.sparkmolap.format.Kind;
import org.sparkmolap.format.vector.BytesVector;
import org.sparkmolap.format.vector.LongVector;
import org.sparkmolap.format.vector.StoredVector;
import org.sparkmolap.read.filter.Condition.Constant;

/** A column's value is in a set: any comparisons with constants, IN lists and prefixes at once. */
public final class InRanges implements Condition {
  private static final long serialVersionUID = 1;

  private final int slot;
  private final Kind kind;
  private final Ranges ranges;
  private transient @Nullable IntegerRanges integers;

  public InRanges(int slot, Kind kind, Ranges ranges) {
    this.slot = slot;
    this.kind = kind;
    this.ranges = ranges;
  }

  int slot() {
    return slot;
  }

  InRanges combine(InRanges other, boolean needsBoth) {
    return new InRanges(slot, kind, ranges.combine(other.ranges, needsBoth));
  }

  @Override
  public Condition given(Summaries summaries) throws IOException {
    ColumnSummary summary = summaries.of(slot);
    if (summary != null && summary.values() == 0) {
      return Constant.NEVER;
    }
    int first = 0;
    int last = ranges.cuts().size();
    if (summary != null && summary.boundedIn(ranges.order())) {
      first = stretchOf(requireNonNull(summary.lower()));
      last = stretchOf(requireNonNull(summary.upper()));
    }
    if (first != last) {
      return this;
    }
    return ranges.isInside(first) ? new NullTest(slot, false).given(summaries) : Constant.NEVER;
  }

  @Override
  public void filter(PassingRows rows) throws IOException {
    StoredVector vector = rows.read(slot);
    if (vector instanceof BytesVector bytes) {
      byte[] data = bytes.data();
      EntryTest.filter(
          bytes, rows, (from, to) -> ranges.isInside(ranges.stretchOf(data, from, to)));
      return;
    }
    if (integers == null) {
      integers = new IntegerRanges(ranges, kind);
    }
    integers.test(((LongVector) vector).values(), rows.count(), rows.verdicts());
    rows.failNulls(vector);
    rows.keepPassing();
  }

  @Override
  public int cost() {
    return kind.holdsBytes() ? 4 : 3;
  }

  private int stretchOf(byte[] key) {
    return ranges.stretchOf(key, 0, key.length);
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof InRanges that && slot == that.slot && ranges.equals(that.ranges);
  }

  @Override
  public int hashCode() {
    return 31 * slot + ranges.hashCode();
  }
}
