package org.sparkmolap.catalog;

import org.apache.spark.sql.catalyst.plans.logical.DeleteFromTable;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;

/**
 * Lets {@code DELETE FROM} take any deterministic condition, subqueries included. On its own, Spark
 * hands a table only the conditions that its connector API can express.
 */
public final class DeleteRule extends Rule<LogicalPlan> {
  @Override
  public LogicalPlan apply(LogicalPlan plan) {
    if (plan instanceof DeleteFromTable delete
        && delete.resolved()
        && delete.condition().deterministic()
        && DeleteCommand.target(delete) instanceof DataSourceV2Relation relation
        && relation.table() instanceof MolapTable) {
      return new DeleteCommand(new DeleteCommand.Statement(delete));
    }
    return plan;
  }
}
