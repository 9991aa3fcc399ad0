package org.sparkmolap.join;

import org.apache.spark.sql.catalyst.plans.ExistenceJoin;
import org.apache.spark.sql.catalyst.plans.FullOuter$;
import org.apache.spark.sql.catalyst.plans.InnerLike;
import org.apache.spark.sql.catalyst.plans.JoinType;
import org.apache.spark.sql.catalyst.plans.LeftAnti$;
import org.apache.spark.sql.catalyst.plans.LeftOuter$;
import org.apache.spark.sql.catalyst.plans.LeftSemi$;
import org.apache.spark.sql.catalyst.plans.RightOuter$;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.join.runtime.Fate;

/** What a join type means for the probe side and the build side. */
record JoinRoles(boolean returnsPairs, Fate probeFate, Fate buildFate) {
  static boolean supports(JoinType type) {
    return buildingRight(type) != null;
  }

  static JoinRoles of(JoinType type, boolean buildsLeft) {
    JoinRoles roles = buildingRight(type);
    if (roles == null) {
      throw new IllegalArgumentException(
          "Cannot run a %s join as a destaging join: it is not supported. Leave it to Spark."
              .formatted(type));
    }
    return buildsLeft
        ? new JoinRoles(
            roles.returnsPairs, /* probeFate= */ roles.buildFate, /* buildFate= */ roles.probeFate)
        : roles;
  }

  boolean returnsProbeColumns() {
    return returnsPairs || probeFate.isTracked();
  }

  boolean returnsBuildColumns() {
    return returnsPairs || buildFate.isTracked();
  }

  /** Whether the result has a last column that says if the row has matched. */
  boolean returnsExists() {
    return probeFate == Fate.KEPT || buildFate == Fate.KEPT;
  }

  private static @Nullable JoinRoles buildingRight(JoinType type) {
    boolean full = type instanceof FullOuter$;
    boolean keepsLeft = full || type instanceof LeftOuter$;
    boolean keepsRight = full || type instanceof RightOuter$;
    if (keepsLeft || keepsRight || type instanceof InnerLike) {
      return new JoinRoles(
          true,
          keepsLeft ? Fate.KEPT_IF_UNMATCHED : Fate.DROPPED,
          keepsRight ? Fate.KEPT_IF_UNMATCHED : Fate.DROPPED);
    }
    if (type instanceof LeftSemi$) {
      return new JoinRoles(false, Fate.KEPT_IF_MATCHED, Fate.DROPPED);
    }
    if (type instanceof LeftAnti$) {
      return new JoinRoles(false, Fate.KEPT_IF_UNMATCHED, Fate.DROPPED);
    }
    return type instanceof ExistenceJoin ? new JoinRoles(false, Fate.KEPT, Fate.DROPPED) : null;
  }
}
