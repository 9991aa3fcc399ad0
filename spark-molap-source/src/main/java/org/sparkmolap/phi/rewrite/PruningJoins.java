package org.sparkmolap.phi.rewrite;

import java.util.Optional;
import org.apache.spark.sql.catalyst.expressions.DynamicPruningSubquery;
import org.apache.spark.sql.catalyst.plans.logical.BROADCAST$;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.HintInfo;
import org.apache.spark.sql.catalyst.plans.logical.Join;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.trees.TreePattern;
import org.apache.spark.sql.internal.SQLConf;
import scala.Option;

/**
 * Finds the joins on which dynamic pruning relies. Spark prunes a scan by the keys in a join's
 * broadcast, but only if it finds the very broadcast that it expected, and else reads the whole
 * table. A table with a role needs none of this: its bucket scan gets key filters.
 */
record PruningJoins(RoleScans scans) {
  /** The side that must stay as Spark planned it, under a join that must stay Spark's. */
  Optional<LogicalPlan> filteringSide(Join join) {
    if (prunes(join.right(), join.hint().rightHint(), join.left())) {
      return Optional.of(join.right());
    }
    return prunes(join.left(), join.hint().leftHint(), join.right())
        ? Optional.of(join.left())
        : Optional.empty();
  }

  private boolean prunes(LogicalPlan side, Option<HintInfo> hint, LogicalPlan other) {
    return other.containsPattern(TreePattern.DYNAMIC_PRUNING_SUBQUERY())
        && isBroadcast(side, hint)
        && other.exists(
            node -> node instanceof Filter filter && waitsFor(filter, side) && !hasRole(filter));
  }

  private static boolean isBroadcast(LogicalPlan side, Option<HintInfo> hint) {
    return hint.exists(info -> info.strategy().contains(BROADCAST$.MODULE$))
        || side.stats().sizeInBytes().toDouble()
            <= (double) SQLConf.get().autoBroadcastJoinThreshold();
  }

  private static boolean waitsFor(Filter filter, LogicalPlan side) {
    return filter
        .condition()
        .exists(
            part ->
                part instanceof DynamicPruningSubquery pruning
                    && pruning
                        .buildKeys()
                        .forall(key -> key.references().subsetOf(side.outputSet())));
  }

  private boolean hasRole(Filter filter) {
    return scans.of(filter).filter(read -> read.obstacle().isEmpty()).isPresent();
  }
}
