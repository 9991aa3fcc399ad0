package org.sparkmolap.read.filter;

import java.io.IOException;
import org.sparkmolap.base.kernel.LikePattern;
import org.sparkmolap.format.ColumnSummary;
import org.sparkmolap.format.vector.BytesVector;
import org.sparkmolap.read.filter.Condition.Constant;

/** A string in the binary collation matches, or does not match, a pattern. */
record TextPattern(int slot, LikePattern pattern, boolean wantsMatch) implements Condition {
  @Override
  public Condition given(Summaries summaries) throws IOException {
    ColumnSummary summary = summaries.of(slot);
    return summary != null && summary.values() == 0 ? Constant.NEVER : this;
  }

  @Override
  public void filter(PassingRows rows) throws IOException {
    BytesVector vector = (BytesVector) rows.read(slot);
    LikePattern.Search search = pattern.searchIn(vector.data(), vector.offsets()[vector.entries()]);
    EntryTest.filter(vector, rows, (from, to) -> search.matches(from, to) == wantsMatch);
  }

  @Override
  public int cost() {
    return 20;
  }
}
