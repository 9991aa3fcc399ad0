package org.sparkmolap.phi.rewrite;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.spark.sql.catalyst.expressions.BinaryComparison;
import org.apache.spark.sql.catalyst.expressions.EqualNullSafe;
import org.apache.spark.sql.catalyst.expressions.EqualTo;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.util.UnsafeRowUtils;
import org.apache.spark.sql.types.DataType;

/**
 * A join condition, taken apart.
 *
 * @param pairs the equalities between a column of each side
 * @param others every other conjunct
 * @param hashable whether a hash join can evaluate the condition
 */
record JoinKeys(List<Pair> pairs, List<Expression> others, boolean hashable) {

  /** Attributes of the left and the right side that a match needs to be equal. */
  record Pair(ExprId left, ExprId right, boolean nullSafe) {}

  static JoinKeys of(List<Expression> conjuncts, Set<ExprId> left, Set<ExprId> right) {
    List<Pair> pairs = new ArrayList<>();
    List<Expression> others = new ArrayList<>();
    List<DataType> keyTypes = new ArrayList<>();
    for (Expression conjunct : conjuncts) {
      Optional<Pair> pair = Optional.empty();
      if (conjunct instanceof EqualTo || conjunct instanceof EqualNullSafe) {
        BinaryComparison equality = (BinaryComparison) conjunct;
        boolean turned = reads(equality.left(), right);
        Expression leftKey = turned ? equality.right() : equality.left();
        Expression rightKey = turned ? equality.left() : equality.right();
        if (reads(leftKey, left) && reads(rightKey, right)) {
          keyTypes.add(leftKey.dataType());
          pair = pair(leftKey, rightKey, conjunct instanceof EqualNullSafe);
        }
      }
      pair.ifPresentOrElse(pairs::add, () -> others.add(conjunct));
    }
    boolean hashable =
        !keyTypes.isEmpty() && keyTypes.stream().allMatch(UnsafeRowUtils::isBinaryStable);
    return new JoinKeys(pairs, others, hashable);
  }

  private static Optional<Pair> pair(Expression left, Expression right, boolean nullSafe) {
    return Conditions.valueOf(left)
        .flatMap(l -> Conditions.valueOf(right).map(r -> new Pair(l, r, nullSafe)));
  }

  private static boolean reads(Expression key, Set<ExprId> side) {
    Set<ExprId> references = Conditions.ids(key.references());
    return !references.isEmpty() && side.containsAll(references);
  }
}
