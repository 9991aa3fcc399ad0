package org.sparkmolap.aggregate.batch;

import java.io.Serializable;
import java.util.List;
import org.apache.spark.sql.execution.metric.SQLMetric;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.sparkmolap.aggregate.decimal.DecimalSums;

/**
 * How the rows of a scan's batches change the groups of an aggregate. The groups are laid out as
 * the aggregate's generated code expects, since that takes over wherever a batch does not suit.
 *
 * @param notNull the columns on which a filter between the two drops NULLs
 * @param passedRows the row counts of the operators that a batch skips
 */
public record BatchPlan(
    int keyWords,
    List<Key> keys,
    List<Measure> measures,
    List<Integer> notNull,
    List<SQLMetric> passedRows)
    implements Serializable {

  /**
   * A grouping column, and where a group's key has it.
   *
   * @param bit the position of its value, counted over all words of the key
   * @param bits the width of its value; 0 for a string, which is a word of the text pool
   * @param nullBit the position of its NULL flag, or -1
   */
  public record Key(int column, int bit, int bits, int nullBit) implements Serializable {}

  /** What an aggregate function keeps. */
  public enum State {
    /** The number of values. */
    COUNT,
    /** Their number, and then their {@link DecimalSums sum}. */
    DECIMAL_SUM,
    /** Their sum, and then a flag that there are none. */
    LONG_SUM
  }

  /** A function's argument, and the offset of its state in a group. */
  public record Measure(State state, Term argument, int offset) implements Serializable {}

  /** Called by generated code, to stand between the scan and the loop over rows. */
  public BatchUpdates intercept(scala.collection.Iterator<ColumnarBatch> batches) {
    return new BatchUpdates(this, batches);
  }
}
