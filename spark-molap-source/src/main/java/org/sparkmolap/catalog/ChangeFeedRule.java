package org.sparkmolap.catalog;

import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.analysis.UnresolvedRelation;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.SubqueryAlias$;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.catalyst.trees.TreePattern;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.feed.FeedOptions;
import scala.PartialFunction;

/**
 * Reads {@code t.changes} where a read of {@code t} sets {@code readChangeFeed}. A catalog is not
 * shown a read's options.
 */
final class ChangeFeedRule extends Rule<LogicalPlan> {
  private final SparkSession spark;

  ChangeFeedRule(SparkSession spark) {
    this.spark = spark;
  }

  @Override
  public LogicalPlan apply(LogicalPlan plan) {

    return plan.containsPattern(TreePattern.UNRESOLVED_RELATION())
        ? plan.transformUpWithSubqueries(PartialFunction.fromFunction(this::redirect))
        : plan;
  }

  private LogicalPlan redirect(LogicalPlan node) {
    if (!(node instanceof UnresolvedRelation read)
        || !FeedOptions.asksForChanges(read.options())
        || NamedTables.isTemporaryView(spark, read.multipartIdentifier())) {
      return node;
    }
    return Seqs.optional(
            spark
                .sessionState()
                .analyzer()
                .CatalogAndIdentifier()
                .unapply(read.multipartIdentifier()))
        .filter(split -> split._1() instanceof WarehouseCatalog)
        .flatMap(
            split ->
                NamedTables.find(split._1(), split._2())
                    .flatMap(found -> found.table().name())
                    .<LogicalPlan>map(
                        name ->
                            SubqueryAlias$.MODULE$.apply(
                                read.multipartIdentifier().last(),
                                new UnresolvedRelation(
                                    Seqs.of(
                                        split._1().name(),
                                        name.namespace(),
                                        name.name(),
                                        ChangesTable.NAME),
                                    read.options(),
                                    read.isStreaming()))))
        .orElse(node);
  }
}
