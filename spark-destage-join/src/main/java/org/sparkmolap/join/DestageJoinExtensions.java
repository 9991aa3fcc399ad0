package org.sparkmolap.join;

import org.apache.spark.sql.SparkSessionExtensions;
import org.apache.spark.sql.SparkSessionExtensionsProvider;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.execution.ColumnarRule;
import org.apache.spark.sql.execution.SparkPlan;
import org.sparkmolap.base.plan.SparkRelease;
import scala.runtime.BoxedUnit;

/** Name this class in {@code spark.sql.extensions} to use the destaging join on its own. */
public final class DestageJoinExtensions implements SparkSessionExtensionsProvider {
  @Override
  public BoxedUnit apply(SparkSessionExtensions extensions) {
    SparkRelease.check();
    extensions.injectPlannerStrategy(DestageJoinStrategy::new);
    // Adaptive execution runs the first hook on the whole plan, so that EXPLAIN shows the join
    // before it has run. The second is the only late hook that also runs without it.
    extensions.injectQueryStagePrepRule(session -> new ReplaceCandidates());
    extensions.injectColumnar(
        session ->
            new ColumnarRule() {
              @Override
              public Rule<SparkPlan> preColumnarTransitions() {
                return new ReplaceCandidates();
              }
            });
    return BoxedUnit.UNIT;
  }
}
