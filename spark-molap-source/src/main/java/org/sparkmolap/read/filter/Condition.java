package org.sparkmolap.read.filter;

import java.io.IOException;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.format.ColumnSummary;

/**
 * Says for which rows a filter is true. There is no negation, so NULL can count as false
 * throughout. Columns are known by their slot: their position among a scan's {@link ScanColumns}.
 */
public interface Condition extends Serializable {

  /** What is known of the columns of a file or a container. */
  interface Summaries {
    @Nullable ColumnSummary of(int slot) throws IOException;
  }

  /** What is left to check of rows that have these summaries: a {@link Constant} if nothing is. */
  Condition given(Summaries summaries) throws IOException;

  /** Drops the rows that fail. */
  void filter(PassingRows rows) throws IOException;

  /** Ranks conditions by the work for each row, so that cheap ones thin the rows out first. */
  int cost();

  /** A condition that all rows pass, or none. */
  enum Constant implements Condition {
    ALWAYS,
    NEVER;

    static Constant of(boolean value) {
      return value ? ALWAYS : NEVER;
    }

    @Override
    public Condition given(Summaries summaries) {
      return this;
    }

    @Override
    public void filter(PassingRows rows) {
      if (this == NEVER) {
        rows.dropAll();
      }
    }

    @Override
    public int cost() {
      return 0;
    }
  }
}
