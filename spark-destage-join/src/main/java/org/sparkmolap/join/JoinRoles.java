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
import org.sparkmolap.join.runtime.RowRetention;

/** What a join type means for the probe side and the build side. */
record JoinRoles(boolean returnsPairs, RowRetention probeFate, RowRetention buildFate) {
  static boolean supports(JoinType type) {
    return buildingRight(type) != null;
  }

  static JoinRoles of(JoinType type, boolean buildsLeft) {
    JoinRoles roles = buildingRight(type);
    if (roles == null) {
      throw JoinError.UNSUPPORTED_JOIN_TYPE.with(type).illegalArgument();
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
    return probeFate == RowRetention.KEPT || buildFate == RowRetention.KEPT;
  }

  private static @Nullable JoinRoles buildingRight(JoinType type) {
    boolean full = type instanceof FullOuter$;
    boolean keepsLeft = full || type instanceof LeftOuter$;
    boolean keepsRight = full || type instanceof RightOuter$;
    if (keepsLeft || keepsRight || type instanceof InnerLike) {
      return new JoinRoles(
          true,
          keepsLeft ? RowRetention.KEPT_IF_UNMATCHED : RowRetention.DROPPED,
          keepsRight ? RowRetention.KEPT_IF_UNMATCHED : RowRetention.DROPPED);
    }
    if (type instanceof LeftSemi$) {
      return new JoinRoles(false, RowRetention.KEPT_IF_MATCHED, RowRetention.DROPPED);
    }
    if (type instanceof LeftAnti$) {
      return new JoinRoles(false, RowRetention.KEPT_IF_UNMATCHED, RowRetention.DROPPED);
    }
    return type instanceof ExistenceJoin
        ? new JoinRoles(false, RowRetention.KEPT, RowRetention.DROPPED)
        : null;
  }
}
