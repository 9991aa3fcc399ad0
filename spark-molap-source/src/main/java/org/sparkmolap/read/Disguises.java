package org.sparkmolap.read;

import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.plans.logical.SubqueryAlias;
import org.apache.spark.sql.catalyst.plans.logical.View;
import org.apache.spark.sql.catalyst.util.CharVarcharUtils;
import org.sparkmolap.base.plan.Seqs;

/** Nodes of an analyzed plan that pass every row and column on as it is. */
public final class Disguises {
  private Disguises() {}

  /** The first node that is none. */
  public static LogicalPlan under(LogicalPlan plan) {
    boolean changesNothing =
        plan instanceof SubqueryAlias
            || (plan instanceof View view && view.isTempViewStoringAnalyzedPlan())
            || (plan instanceof Project project && keepsColumns(project));
    return changesNothing ? under(plan.children().head()) : plan;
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
