package org.sparkmolap.read.rule;

import java.util.List;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.IsNotNull;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.execution.ColumnarRule;
import org.apache.spark.sql.execution.FilterExec;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.datasources.v2.BatchScanExec;
import org.sparkmolap.base.plan.Conjuncts;
import org.sparkmolap.read.MolapScan;

/**
 * Takes out of a filter what the scan beneath it has checked already. This happens last, because
 * logical rules need to see the filters.
 */
public final class DropEnforcedFilters extends ColumnarRule {
  @Override
  public Rule<SparkPlan> preColumnarTransitions() {
    return new Rule<>() {
      @Override
      public SparkPlan apply(SparkPlan plan) {
        return rewrite(plan);
      }
    };
  }

  private static SparkPlan rewrite(SparkPlan plan) {
    if (!(plan instanceof FilterExec filter
        && filter.child() instanceof BatchScanExec child
        && child.scan() instanceof MolapScan scan)) {
      return plan.mapChildren(DropEnforcedFilters::rewrite);
    }
    List<Expression> all = Conjuncts.of(filter.condition());
    // IS NOT NULL stays: from it the nodes above learn that they need not check for NULL.
    List<Expression> kept =
        all.stream().filter(part -> part instanceof IsNotNull || !scan.enforces(part)).toList();
    if (kept.size() == all.size()) {
      return plan;
    }
    SparkPlan rest =
        kept.stream()
            .reduce(And::new)
            .<SparkPlan>map(left -> new FilterExec(left, child))
            .orElse(child);
    rest.copyTagsFrom(filter);
    return rest;
  }
}
