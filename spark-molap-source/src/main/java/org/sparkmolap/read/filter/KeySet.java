package org.sparkmolap.read.filter;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Optional;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.objects.Invoke;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.ObjectType;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.format.ColumnSummary;
import org.sparkmolap.format.KeyOrder;
import org.sparkmolap.format.SortKeys;
import org.sparkmolap.format.vector.LongVector;

/**
 * A large set of whole numbers as a filter. Unlike an IN list it costs planning nothing, and a row
 * that is not in it is mostly told by one bit.
 */
public final class KeySet implements Serializable {
  private static final long serialVersionUID = 1;
  private static final int BITS_PER_KEY = 32;

  private final long[] sorted;
  private final long[] bits;
  private final int shift;

  public KeySet(long[] keys) {
    sorted = Arrays.stream(keys).sorted().distinct().toArray();
    int log =
        Long.SIZE
            - Long.numberOfLeadingZeros(
                Math.max(Long.SIZE, (long) sorted.length * BITS_PER_KEY) - 1);
    shift = Long.SIZE - log;
    bits = new long[(1 << log) / Long.SIZE];
    for (long key : sorted) {
      bits[bitOf(key) / Long.SIZE] |= 1L << bitOf(key);
    }
  }

  /** Generated code calls it too. */
  public boolean contains(long key) {
    int bit = bitOf(key);
    return (bits[bit / Long.SIZE] >>> bit & 1) != 0 && Arrays.binarySearch(sorted, key) >= 0;
  }

  /** The condition that a BIGINT is in the set. */
  public Expression includes(Expression value) {
    return new Invoke(
        new Literal(this, new ObjectType(KeySet.class)),
        "contains",
        DataTypes.BooleanType,
        Seqs.of(value),
        Seqs.of(),
        true,
        false,
        true);
  }

  /** The set of a condition that {@link #includes} made. */
  static Optional<KeySet> of(Expression condition) {
    return condition instanceof Invoke call
            && call.targetObject() instanceof Literal target
            && target.value() instanceof KeySet keys
        ? Optional.of(keys)
        : Optional.empty();
  }

  Condition at(int slot) {
    return new Includes(this, slot);
  }

  private int bitOf(long key) {
    return (int) ((key * 0x9E3779B97F4A7C15L) >>> shift);
  }

  private boolean hasAnyIn(long least, long most) {
    int found = Arrays.binarySearch(sorted, least);
    return found >= 0 || (-found - 1 < sorted.length && sorted[-found - 1] <= most);
  }

  @Override
  public String toString() {
    return sorted.length + " keys";
  }

  private record Includes(KeySet keys, int slot) implements Condition {
    @Override
    public Condition given(Summaries summaries) throws IOException {
      ColumnSummary summary = summaries.of(slot);
      boolean none =
          summary != null
              && (summary.values() == 0
                  || (summary.boundedIn(KeyOrder.of(DataTypes.LongType))
                      && !keys.hasAnyIn(
                          SortKeys.toLong(requireNonNull(summary.lower())),
                          SortKeys.toLong(requireNonNull(summary.upper())))));
      return none ? Constant.NEVER : this;
    }

    @Override
    public void filter(PassingRows rows) throws IOException {
      LongVector vector = (LongVector) rows.read(slot);
      long[] values = vector.values();
      long[] verdicts = rows.verdicts();
      for (int i = 0; i < rows.count(); i++) {
        verdicts[i] = keys.contains(values[i]) ? 1 : 0;
      }
      rows.failNulls(vector);
      rows.keepPassing();
    }

    @Override
    public int cost() {
      return 3;
    }
  }
}
