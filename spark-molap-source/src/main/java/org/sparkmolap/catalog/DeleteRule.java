package org.sparkmolap.catalog;

import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.plans.logical.DeleteFromTable;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.plans.logical.SubqueryAlias;
import org.apache.spark.sql.catalyst.plans.logical.View;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.catalyst.util.CharVarcharUtils;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.error.SourceError;

/**
 * Lets {@code DELETE FROM} take any deterministic condition, subqueries included. On its own, Spark
 * hands a table only the conditions that its connector API can express.
 */
public final class DeleteRule extends Rule<LogicalPlan> {
  @Override
  public LogicalPlan apply(LogicalPlan plan) {
    if (!(plan instanceof DeleteFromTable delete) || !delete.resolved()) {
      return plan;
    }
    if (underDisguises(delete.table()) instanceof DataSourceV2Relation relation) {
      if (relation.table() instanceof MolapTable && delete.condition().deterministic()) {
        OptionsCheck.reads(delete);
        ForeignOptions.checkWrite(relation.table(), relation.options());
        return new DeleteCommand(new DeleteCommand.Statement(delete, relation));
      }
    } else if (delete
        .table()
        .exists(
            node ->
                node instanceof DataSourceV2Relation read && read.table() instanceof SparkTable)) {
      throw SourceError.DELETE_THROUGH_A_VIEW.with().illegalArgument();
    }
    return plan;
  }

  /** Looks through whatever passes every row and column on as it is. */
  private static LogicalPlan underDisguises(LogicalPlan plan) {
    boolean changesNothing =
        plan instanceof SubqueryAlias
            || (plan instanceof View view && view.isTempViewStoringAnalyzedPlan())
            || (plan instanceof Project project && keepsColumns(project));
    return changesNothing ? underDisguises(plan.children().head()) : plan;
  }

  /** The padding that Spark adds to CHAR columns counts as no change. */
  private static boolean keepsColumns(Project project) {
    List<Attribute> given = Seqs.list(project.child().output());
    List<NamedExpression> made = Seqs.list(project.projectList());
    return made.size() == given.size()
        && IntStream.range(0, made.size())
            .allMatch(i -> isSame((Expression) made.get(i), given.get(i)));
  }

  private static boolean isSame(Expression made, Attribute given) {
    if (made instanceof Alias alias) {
      return alias.name().equals(given.name())
          && alias
              .child()
              .semanticEquals(
                  CharVarcharUtils.addPaddingForScan(given.withMetadata(alias.metadata())));
    }
    return made.semanticEquals(given);
  }
}
