package org.sparkmolap.join.runtime;

/** When a row of one side is returned without a partner, once it has met all that it can meet. */
public enum RowRetention {
  /** Never: both sides of an inner join, and the side that the others only look up. */
  DROPPED,
  /** The preserved side of an outer or anti join. */
  KEPT_IF_UNMATCHED,
  /** The left side of a semi join. */
  KEPT_IF_MATCHED,
  /** The left side of an existence join. */
  KEPT;

  public boolean keeps(boolean matched) {
    return this == KEPT || this == (matched ? KEPT_IF_MATCHED : KEPT_IF_UNMATCHED);
  }

  /** Whether the join must remember which of this side's rows have matched. */
  public boolean isTracked() {
    return this != DROPPED;
  }
}
