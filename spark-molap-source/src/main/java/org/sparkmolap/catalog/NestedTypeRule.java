package org.sparkmolap.catalog;

import java.util.Optional;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.analysis.ResolvedFieldName;
import org.apache.spark.sql.catalyst.analysis.UnresolvedFieldName;
import org.apache.spark.sql.catalyst.analysis.UnresolvedTable;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.plans.logical.AlterColumns;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.catalyst.util.CharVarcharUtils;
import org.sparkmolap.base.plan.Seqs;
import scala.PartialFunction;

/**
 * Shows ALTER COLUMN the declared type of a nested field. Spark takes a nested CHAR or VARCHAR for
 * a STRING, and so would refuse to widen it, and skip a change to STRING as no change.
 */
final class NestedTypeRule extends Rule<LogicalPlan> {
  private final SparkSession spark;

  NestedTypeRule(SparkSession spark) {
    this.spark = spark;
  }

  @Override
  public LogicalPlan apply(LogicalPlan plan) {
    if (!(plan instanceof AlterColumns alter)
        || !(alter.table() instanceof UnresolvedTable table)) {
      return plan;
    }
    return plan.transformExpressions(
        PartialFunction.fromFunction(
            expression ->
                expression instanceof UnresolvedFieldName name && name.name().size() > 1
                    ? NamedTables.find(spark, table.multipartIdentifier())
                        .flatMap(found -> declared(found, name))
                        .orElse(name)
                    : expression));
  }

  private Optional<Expression> declared(SparkTable table, UnresolvedFieldName name) {
    return Seqs.optional(
            table.schema().findNestedField(name.name(), true, conf().resolver(), name.origin()))
        .filter(found -> CharVarcharUtils.hasCharVarchar(found._2().dataType()))
        .map(found -> new ResolvedFieldName(found._1(), found._2()));
  }
}
