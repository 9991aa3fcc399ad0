package org.sparkmolap.aggregate.batch;

import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.aggregate.decimal.DecimalSums;
import org.sparkmolap.base.vector.ArrayColumn;

/** Adds up one measure: straight into the groups, or first for each number of a batch's keys. */
final class Tally {
  /** Half of a long's range, for sums whose bound is worked out in doubles. */
  private static final double SAFE_SUM = 0x1p62;

  private final BatchPlan.State state;
  private final int offset;
  private final boolean grouped;
  private final int[] columns;
  private final Terms.@Nullable Buffer argument;

  private final long[] sums = new long[BatchKeys.MOST_NUMBERS];
  private final int[] nullCounts = new int[BatchKeys.MOST_NUMBERS];
  private final boolean[] nulls = new boolean[Terms.STRETCH];
  private boolean hasNulls;

  /** No sum of this task has a larger magnitude yet. */
  private double reach;

  Tally(BatchPlan.Measure measure, boolean grouped, Terms terms) {
    this.state = measure.state();
    this.offset = measure.offset();
    this.grouped = grouped;
    this.columns = measure.argument().columns().distinct().toArray();
    boolean needsValues =
        state != BatchPlan.State.COUNT || !(measure.argument() instanceof Term.Column);
    this.argument = needsValues ? terms.add(measure.argument()) : null;
  }

  /** Whether no sum can overflow in a batch whose terms have been bounded. */
  boolean admits(int rows) {
    double bound = argument == null ? 0 : argument.bound * rows;
    // A sum of decimals carries into further words, so only the batch's own part must fit.
    reach = state == BatchPlan.State.LONG_SUM ? reach + bound : bound;
    return reach < SAFE_SUM;
  }

  /** Generated code has taken a batch, and the sums may now be anything. */
  void loseTrack() {
    reach = SAFE_SUM;
  }

  /** Adds an evaluated stretch to the sums of its rows' numbers. */
  void addByNumber(ColumnarBatch batch, int from, int count, int[] numbers) {
    findNulls(batch, from, count);
    for (int i = 0; hasNulls && i < count; i++) {
      nullCounts[numbers[i]] += nulls[i] ? 1 : 0;
    }
    if (argument == null || state == BatchPlan.State.COUNT) {
      return;
    }
    long[] values = argument.values;
    for (int i = 0; i < count; i++) {
      sums[numbers[i]] += hasNulls && nulls[i] ? 0 : values[i];
    }
  }

  /** Moves what the rows of a number have added up to into their group. */
  void flush(int number, int rows, long[] words, int group) {
    add(words, group, rows - nullCounts[number], sums[number]);
    nullCounts[number] = 0;
    sums[number] = 0;
  }

  /** Adds an evaluated stretch to its rows' groups. */
  void addToGroups(ColumnarBatch batch, int from, int count, long[] words, int[] groups) {
    findNulls(batch, from, count);
    for (int i = 0; i < count; i++) {
      if (!(hasNulls && nulls[i])) {
        add(words, groups[i], 1, argument == null ? 0 : argument.values[i]);
      }
    }
  }

  private void add(long[] words, int group, int count, long sum) {
    int at = group + offset;
    if (state == BatchPlan.State.LONG_SUM) {
      words[at] += sum;
      words[at + 1] = count == 0 ? words[at + 1] : 0;
      return;
    }
    words[at] += count;
    if (state == BatchPlan.State.DECIMAL_SUM) {
      DecimalSums.add(words, at + 1, sum, null, 0, !grouped);
    }
  }

  private void findNulls(ColumnarBatch batch, int from, int count) {
    hasNulls = false;
    for (int column : columns) {
      boolean[] own = ((ArrayColumn) batch.column(column)).nulls();
      for (int i = 0; own != null && i < count; i++) {
        nulls[i] = own[from + i] || (hasNulls && nulls[i]);
      }
      hasNulls |= own != null;
    }
  }
}
