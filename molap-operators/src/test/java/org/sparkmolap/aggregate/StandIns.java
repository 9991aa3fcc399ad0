package org.sparkmolap.aggregate;

import java.util.List;
import org.apache.spark.sql.execution.SparkPlan;
import org.sparkmolap.aggregate.expression.StandIn;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.testing.Plans;
import org.sparkmolap.testing.QueryAssert;

/** Finds our expressions in a plan. */
final class StandIns {
  private StandIns() {}

  static List<String> nodesOf(QueryAssert query) {
    return Plans.nodes(query.plan())
        .filter(node -> Seqs.stream(node.expressions()).anyMatch(e -> StandIn.count(e) > 0))
        .map(SparkPlan::nodeName)
        .toList();
  }
}
