package org.sparkmolap.read.filter;

import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.catalyst.expressions.EqualTo;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GreaterThan;
import org.apache.spark.sql.catalyst.expressions.GreaterThanOrEqual;
import org.apache.spark.sql.catalyst.expressions.LessThan;
import org.apache.spark.sql.catalyst.expressions.LessThanOrEqual;
import org.sparkmolap.format.KeyOrder;

/** A comparison operator, as the outcomes of comparing left with right that make it true. */
record ComparisonOperator(boolean less, boolean equal, boolean greater) implements Serializable {
  static final ComparisonOperator EQUAL = new ComparisonOperator(false, true, false);

  static Optional<ComparisonOperator> of(Expression comparison) {
    boolean atMost = comparison instanceof LessThanOrEqual;
    boolean atLeast = comparison instanceof GreaterThanOrEqual;
    boolean less = atMost || comparison instanceof LessThan;
    boolean greater = atLeast || comparison instanceof GreaterThan;
    boolean equal = atMost || atLeast || comparison instanceof EqualTo;
    return less || equal || greater
        ? Optional.of(new ComparisonOperator(less, equal, greater))
        : Optional.empty();
  }

  ComparisonOperator negated() {
    return new ComparisonOperator(!less, !equal, !greater);
  }

  /** The operator for the operands the other way round. */
  ComparisonOperator mirrored() {
    return new ComparisonOperator(/* less= */ greater, equal, /* greater= */ less);
  }

  boolean accept(int comparison) {
    return comparison == 0 ? equal : comparison < 0 ? less : greater;
  }

  /** The left operands that pass against this right one. */
  Ranges against(byte[] key, KeyOrder order) {
    Ranges none = Ranges.all(order).complement();
    return (less ? Ranges.below(order, key, false) : none)
        .combine(equal ? Ranges.points(order, List.of(key)) : none, false)
        .combine(greater ? Ranges.below(order, key, true).complement() : none, false);
  }
}
