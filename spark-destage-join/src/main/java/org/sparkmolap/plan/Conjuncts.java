package org.sparkmolap.plan;

import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.Expression;

/** Splits a condition at its outermost ANDs. */
public final class Conjuncts {
  private Conjuncts() {}

  /** The parts, from left to right. */
  public static List<Expression> of(Expression condition) {
    return stream(condition).toList();
  }

  private static Stream<Expression> stream(Expression condition) {
    return condition instanceof And and
        ? Stream.concat(stream(and.left()), stream(and.right()))
        : Stream.of(condition);
  }
}
