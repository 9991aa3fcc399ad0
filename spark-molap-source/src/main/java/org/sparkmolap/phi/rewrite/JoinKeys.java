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
    boolean hasKey = false;
    boolean keysHash = true;
    for (Expression conjunct : conjuncts) {
      Optional<Pair> pair = Optional.empty();
      if (conjunct instanceof EqualTo || conjunct instanceof EqualNullSafe) {
        BinaryComparison equality = (BinaryComparison) conjunct;
        boolean turned = reads(equality.left(), right);
        Expression leftKey = turned ? equality.right() : equality.left();
        Expression rightKey = turned ? equality.left() : equality.right();
        if (reads(leftKey, left) && reads(rightKey, right)) {
          hasKey = true;
          keysHash &= UnsafeRowUtils.isBinaryStable(leftKey.dataType());
          pair = pair(leftKey, rightKey, conjunct instanceof EqualNullSafe);
        } else if (conjunct instanceof EqualNullSafe
            && (leftKey.references().isEmpty() || rightKey.references().isEmpty())) {
          // Spark makes a key of this too, with the constant on the other side.
          keysHash &= UnsafeRowUtils.isBinaryStable(leftKey.dataType());
        }
      }
      pair.ifPresentOrElse(pairs::add, () -> others.add(conjunct));
    }
    return new JoinKeys(pairs, others, hasKey && keysHash);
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
