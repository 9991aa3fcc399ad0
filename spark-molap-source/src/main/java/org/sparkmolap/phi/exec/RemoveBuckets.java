package org.sparkmolap.phi.exec;

import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.rules.Rule;
import scala.PartialFunction;

/**
 * Takes the Φ rewrite back out of a plan that Spark is about to optimize once more, such as the
 * query of a write through a version 1 source. Spark's rules do not know the nodes of this package,
 * and would change what they compute.
 *
 * <p>Each of those nodes stands for an ordinary operator on whole tables, so it can be exchanged on
 * its own. The rewrite then runs again after Spark's rules.
 */
public final class RemoveBuckets extends Rule<LogicalPlan> {
  @Override
  public LogicalPlan apply(LogicalPlan plan) {
    return plan.transformUpWithSubqueries(PartialFunction.fromFunction(RemoveBuckets::ordinary));
  }

  private static LogicalPlan ordinary(LogicalPlan node) {
    if (node instanceof BucketScan scan) {
      return scan.withoutBuckets();
    }
    if (node instanceof BucketJoin join) {
      return join.withoutBuckets();
    }
    return node instanceof Clustered || node instanceof EveryBucket ? node.children().head() : node;
  }
}
