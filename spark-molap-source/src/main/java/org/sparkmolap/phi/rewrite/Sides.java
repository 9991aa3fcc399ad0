package org.sparkmolap.phi.rewrite;

import java.util.Map;
import java.util.Optional;
import org.apache.spark.sql.catalyst.plans.ExistenceJoin;
import org.apache.spark.sql.catalyst.plans.FullOuter$;
import org.apache.spark.sql.catalyst.plans.InnerLike;
import org.apache.spark.sql.catalyst.plans.JoinType;
import org.apache.spark.sql.catalyst.plans.LeftAnti$;
import org.apache.spark.sql.catalyst.plans.LeftOuter$;
import org.apache.spark.sql.catalyst.plans.LeftSemi$;
import org.apache.spark.sql.catalyst.plans.RightOuter$;

/** What a join type does with the rows of each side. */
enum Sides {
  INNER,
  LEFT_OUTER,
  RIGHT_OUTER,
  FULL_OUTER,
  SEMI,
  ANTI,
  EXISTENCE;

  /** Empty for a type that the rewrite leaves to Spark. */
  static Optional<Sides> of(JoinType type) {
    if (type instanceof InnerLike) {
      return Optional.of(INNER);
    }
    if (type instanceof ExistenceJoin) {
      return Optional.of(EXISTENCE);
    }
    return Optional.ofNullable(
        Map.<JoinType, Sides>of(
                LeftOuter$.MODULE$, LEFT_OUTER,
                RightOuter$.MODULE$, RIGHT_OUTER,
                FullOuter$.MODULE$, FULL_OUTER,
                LeftSemi$.MODULE$, SEMI,
                LeftAnti$.MODULE$, ANTI)
            .get(type));
  }

  /** Whether the right side's columns are in the result. */
  boolean yieldsRight() {
    return this != SEMI && this != ANTI && this != EXISTENCE;
  }

  /** Whether a left row yields a result of its own, and not only one for each match. */
  boolean preservesLeft() {
    return this != INNER && this != RIGHT_OUTER;
  }

  boolean preservesRight() {
    return this == RIGHT_OUTER || this == FULL_OUTER;
  }

  /** Whether a right row counts only through its matches, so that it may be in many partitions. */
  boolean canLookUpRight() {
    return !preservesRight();
  }

  boolean canLookUpLeft() {
    return !preservesLeft();
  }
}
