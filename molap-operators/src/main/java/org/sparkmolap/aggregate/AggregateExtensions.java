package org.sparkmolap.aggregate;

import org.apache.spark.sql.SparkSessionExtensions;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.execution.ColumnarRule;
import org.apache.spark.sql.execution.SparkPlan;
import scala.Function1;
import scala.runtime.BoxedUnit;

/** Adds fast aggregation and decimal arithmetic to a session. */
public final class AggregateExtensions implements Function1<SparkSessionExtensions, BoxedUnit> {
  @Override
  public BoxedUnit apply(SparkSessionExtensions extensions) {
    // This is the one hook that runs just before code generation, with adaptive execution or
    // without. Exchanges are settled by then, and adaptive planning goes on seeing Spark's nodes.
    extensions.injectColumnar(
        session ->
            new ColumnarRule() {
              @Override
              public Rule<SparkPlan> postColumnarTransitions() {
                return new AggregateRule(session);
              }
            });
    return BoxedUnit.UNIT;
  }
}
