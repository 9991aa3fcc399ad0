package org.sparkmolap.base.plan;

import org.apache.spark.sql.ExperimentalMethods;
import org.apache.spark.sql.SparkSessionExtensions;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.rules.Rule;
import scala.runtime.BoxedUnit;

/**
 * Adds optimizer rules that run after Spark's own. Spark's extension points all lie earlier in the
 * optimizer; only a session's list of extra optimizations comes last. Spark repeats that list until
 * the plan stays the same.
 */
public final class LastRules {
  private LastRules() {}

  /** A session gets one rule of each class. */
  public static void inject(SparkSessionExtensions extensions, Rule<LogicalPlan> rule) {
    // A check runs at the end of each analysis, and so before each optimization.
    extensions.injectCheckRule(
        session ->
            plan -> {
              add(session.experimental(), rule);
              return BoxedUnit.UNIT;
            });
  }

  private static void add(ExperimentalMethods methods, Rule<LogicalPlan> rule) {
    synchronized (methods) {
      if (Seqs.stream(methods.extraOptimizations()).noneMatch(rule.getClass()::isInstance)) {
        methods.extraOptimizations_$eq(Seqs.concat(methods.extraOptimizations(), Seqs.of(rule)));
      }
    }
  }
}
