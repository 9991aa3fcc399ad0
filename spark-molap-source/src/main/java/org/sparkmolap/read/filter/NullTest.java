package org.sparkmolap.read.filter;

import java.io.IOException;
import org.sparkmolap.format.ColumnSummary;
import org.sparkmolap.format.vector.StoredVector;
import org.sparkmolap.read.filter.Condition.Constant;

/** IS NULL, or IS NOT NULL. */
record NullTest(int slot, boolean wantsNull) implements Condition {
  @Override
  public Condition given(Summaries summaries) throws IOException {
    ColumnSummary summary = summaries.of(slot);
    if (summary == null || (summary.nulls() > 0 && summary.values() > 0)) {
      return this;
    }
    return Constant.of(wantsNull == (summary.nulls() > 0));
  }

  @Override
  public void filter(PassingRows rows) throws IOException {
    StoredVector vector = rows.read(slot);
    long[] verdicts = rows.verdicts();
    for (int i = 0; i < rows.count(); i++) {
      verdicts[i] = vector.isNullAt(i) == wantsNull ? 1 : 0;
    }
    rows.keepPassing();
  }

  @Override
  public int cost() {
    return 2;
  }
}
