package org.sparkmolap.catalog;

import java.util.Optional;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.AliasIdentifier;
import org.apache.spark.sql.catalyst.analysis.UnresolvedRelation;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.SubqueryAlias$;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.catalyst.trees.TreePattern;
import org.apache.spark.sql.connector.catalog.CatalogPlugin;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.feed.FeedOptions;
import org.sparkmolap.table.Table;
import scala.Option;
import scala.PartialFunction;

/**
 * Reads {@code t.changes} where a read of {@code t} sets {@code readChangeFeed}. A catalog is not
 * shown a read's options, and Spark gives all reads of one name in a query the options of the
 * first. So this rule resolves each read of changes itself.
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
        || read.options().isEmpty()
        || NamedTables.isTemporaryView(spark, read.multipartIdentifier())) {
      return node;
    }
    return Seqs.optional(
            spark
                .sessionState()
                .analyzer()
                .CatalogAndIdentifier()
                .unapply(read.multipartIdentifier()))
        .filter(
            split ->
                split._1() instanceof WarehouseCatalog
                    || FeedOptions.asksForChanges(read.options()))
        .flatMap(
            split ->
                NamedTables.load(split._1(), split._2())
                    .flatMap(found -> feed(read, split._1(), found)))
        .<LogicalPlan>map(
            feed ->
                SubqueryAlias$.MODULE$.apply(
                    new AliasIdentifier(
                        read.multipartIdentifier().last(),
                        Seqs.from(
                            Seqs.list(read.multipartIdentifier())
                                .subList(0, read.multipartIdentifier().size() - 1))),
                    feed))
        .orElse(node);
  }

  /** Empty where Spark may resolve the name. */
  private Optional<LogicalPlan> feed(
      UnresolvedRelation read,
      CatalogPlugin catalog,
      org.apache.spark.sql.connector.catalog.Table found) {
    if (found instanceof ChangesTable feed && !read.isStreaming()) {
      return Optional.of(batch(feed, read));
    }
    if (!(found instanceof MolapTable stored)) {
      return Optional.empty();
    }
    if (!FeedOptions.asksForChanges(read.options())) {
      if (!read.isStreaming()) {
        OptionsCheck.read(stored, read.options());
      }
      return Optional.empty();
    }
    Table table = stored.table();
    if (!read.isStreaming()) {
      return Optional.of(batch(new ChangesTable(stored.name(), table, stored.snapshot()), read));
    }
    if (catalog instanceof WarehouseCatalog) {
      return table
          .name()
          .map(
              name ->
                  new UnresolvedRelation(
                      Seqs.of(catalog.name(), name.namespace(), name.name(), ChangesTable.NAME),
                      read.options(),
                      true));
    }
    return Optional.of(
        spark
            .readStream()
            .format(MolapSource.NAME)
            .options(read.options().asCaseSensitiveMap())
            .load(table.folder().toString())
            .queryExecution()
            .analyzed());
  }

  private static LogicalPlan batch(ChangesTable feed, UnresolvedRelation read) {
    return DataSourceV2Relation.create(
        feed, Option.empty(), Option.empty(), read.options(), Option.empty());
  }
}
