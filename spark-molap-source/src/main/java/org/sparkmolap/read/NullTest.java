package org.sparkmolap.read;

import java.io.IOException;
import org.sparkmolap.format.ColumnSummary;
import org.sparkmolap.format.ContainerCursor;
import org.sparkmolap.format.StoredVector;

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
  public int filter(ContainerCursor container, int[] rows, int count) throws IOException {
    StoredVector vector = container.read(slot, rows, count);
    int kept = 0;
    for (int i = 0; i < count; i++) {
      rows[kept] = rows[i];
      kept += vector.isNullAt(i) == wantsNull ? 1 : 0;
    }
    return kept;
  }

  @Override
  public int cost() {
    return 2;
  }
}
