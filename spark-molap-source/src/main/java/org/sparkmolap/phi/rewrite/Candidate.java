package org.sparkmolap.phi.rewrite;

import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;

/**
 * One way to compute a relation.
 *
 * @param usesLayout whether it reads a role anywhere
 * @param plan builds the plan, which only the chosen candidates need
 */
record Candidate(Spread spread, double cost, boolean usesLayout, Supplier<LogicalPlan> plan) {

  /** This with one more operator on top. */
  Candidate then(Spread newSpread, double addedCost, UnaryOperator<LogicalPlan> operator) {
    return new Candidate(newSpread, cost + addedCost, usesLayout, () -> operator.apply(plan.get()));
  }
}
