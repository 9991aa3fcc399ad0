package org.sparkmolap.phi.rewrite;

import java.util.HashMap;
import java.util.Map;
import org.apache.spark.sql.catalyst.expressions.ExprId;

/** Which attributes hold the same value as each other, or are all NULL, in every row. */
record EqualValues(Map<ExprId, ExprId> leaders) {
  static final EqualValues NONE = new EqualValues(Map.of());

  /** The one attribute that stands for all that are equal to this one. */
  ExprId leader(ExprId attribute) {
    return leaders.getOrDefault(attribute, attribute);
  }

  boolean same(ExprId first, ExprId second) {
    return leader(first).equals(leader(second));
  }

  /** What holds of two inputs side by side. */
  EqualValues beside(EqualValues other) {
    Map<ExprId, ExprId> both = new HashMap<>(leaders);
    both.putAll(other.leaders);
    return new EqualValues(both);
  }

  EqualValues with(ExprId first, ExprId second) {
    ExprId winner = leader(first);
    ExprId loser = leader(second);
    Map<ExprId, ExprId> merged = new HashMap<>(leaders);
    merged.replaceAll((attribute, leader) -> leader.equals(loser) ? winner : leader);
    merged.put(loser, winner);
    return new EqualValues(merged);
  }
}
