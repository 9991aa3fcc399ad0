package org.sparkmolap.catalog;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.catalyst.analysis.UnresolvedAttribute;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.OverwriteByExpression;
import org.apache.spark.sql.catalyst.plans.logical.Union;
import org.apache.spark.sql.catalyst.plans.logical.V2WriteCommand;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.catalyst.trees.TreePattern;
import org.apache.spark.sql.classic.ExpressionUtils;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.table.Table;
import scala.PartialFunction;

/**
 * Lets the INSERT clauses of one statement share a table. Each reads the rows from before the
 * statement, and writes on top of the clauses before it, with which it would otherwise conflict.
 */
final class MultiInsertRule extends Rule<LogicalPlan> {
  private final SparkSession spark;

  MultiInsertRule(org.apache.spark.sql.SparkSession spark) {
    this.spark = (SparkSession) spark;
  }

  @Override
  public LogicalPlan apply(LogicalPlan plan) {
    if (!(plan instanceof Union) || !plan.containsPattern(TreePattern.COMMAND())) {
      return plan;
    }
    Set<Table> written = new HashSet<>();
    List<LogicalPlan> clauses = new ArrayList<>();
    for (LogicalPlan clause : Seqs.list(plan.children())) {
      if (clause instanceof V2WriteCommand write
          && clause.resolved()
          && write.table() instanceof DataSourceV2Relation relation
          && relation.table() instanceof SparkTable target) {
        LogicalPlan pinned = clause.mapChildren(query -> pin(query, written));
        clauses.add(written.add(target.table()) ? pinned : following(pinned, relation, target));
      } else {
        clauses.add(clause);
      }
    }
    return plan.withNewChildren(Seqs.from(clauses));
  }

  private LogicalPlan pin(LogicalPlan query, Set<Table> written) {
    return query.transformUpWithSubqueries(
        Relations.changing(
            read -> {
              if (read.table() instanceof MolapTable table && written.contains(table.table())) {
                table.checkRead(read.options());
                return Relations.scanAs(spark, read, table.snapshot().files());
              }
              return read;
            }));
  }

  /** Spark begins all its own writes before it runs the first, so an overwrite becomes ours. */
  private static LogicalPlan following(
      LogicalPlan clause, DataSourceV2Relation relation, SparkTable target) {
    SparkTable newest = target instanceof MolapTable table ? table.following() : target;
    if (clause instanceof OverwriteByExpression overwrite) {
      WriteRequest request = WriteRequest.of(target.table(), relation, overwrite.writeOptions());
      Optional<Column> replaced = Optional.of(byName(overwrite.deleteExpr()));
      return new WriteCommand(newest, rows -> Save.write(rows, newest.begin(), request, replaced))
          .overwriteWith(overwrite.query());
    }
    clause.setTagValue(DynamicOverwriteRule.TARGET, newest);
    return clause;
  }

  private static Column byName(Expression condition) {
    return ExpressionUtils.column(
        condition.transformUp(
            PartialFunction.fromFunction(
                part ->
                    part instanceof Attribute column
                        ? UnresolvedAttribute.quoted(column.name())
                        : part)));
  }
}
