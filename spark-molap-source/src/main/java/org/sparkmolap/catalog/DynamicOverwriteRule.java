package org.sparkmolap.catalog;

import java.util.HashMap;
import java.util.Map;
import org.apache.spark.sql.catalyst.analysis.UnresolvedRelation;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.OverwritePartitionsDynamic;
import org.apache.spark.sql.catalyst.plans.logical.Union;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.catalyst.trees.TreeNodeTag;
import org.apache.spark.sql.catalyst.trees.TreePattern;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import scala.jdk.javaapi.CollectionConverters;

/**
 * Runs a dynamic partition overwrite as any other write. Spark's own way never shows the writer the
 * query, which it must sample.
 */
final class DynamicOverwriteRule extends Rule<LogicalPlan> {
  private static final TreeNodeTag<Boolean> ASKED_FOR =
      new TreeNodeTag<>("molap.overwritePartitions");

  /**
   * Runs before analysis, to tell {@code overwritePartitions} from an overwrite that is dynamic
   * only by the session's setting. Just the first arrives with its table unresolved.
   */
  static final class Mark extends Rule<LogicalPlan> {
    @Override
    public LogicalPlan apply(LogicalPlan plan) {
      if (plan instanceof OverwritePartitionsDynamic overwrite
          && overwrite.table() instanceof UnresolvedRelation) {
        plan.setTagValue(ASKED_FOR, true);
      }
      return plan;
    }
  }

  @Override
  public LogicalPlan apply(LogicalPlan plan) {
    // A statement with several INSERT clauses is a union of them.
    if (plan instanceof Union) {
      return plan.containsPattern(TreePattern.COMMAND()) ? plan.mapChildren(this::apply) : plan;
    }
    if (!(plan instanceof OverwritePartitionsDynamic overwrite)
        || !overwrite.resolved()
        || !(overwrite.table() instanceof DataSourceV2Relation relation)
        || !(relation.table() instanceof SparkTable target)) {
      return plan;
    }
    // SQL's WITH (...) puts the options on the relation.
    Map<String, String> options = new HashMap<>(relation.options().asCaseSensitiveMap());
    options.putAll(CollectionConverters.asJava(overwrite.writeOptions()));
    WriteRequest given = WriteRequest.of(target.table(), new CaseInsensitiveStringMap(options));
    WriteRequest request =
        plan.getTagValue(ASKED_FOR).isDefined()
            ? given.dynamicByDefault()
            : given.withSessionMode(target.definition().partitionColumns());
    return new WriteCommand(target, rows -> Save.write(rows, target.begin(), request, true))
        .overwriteWith(overwrite.query());
  }
}
