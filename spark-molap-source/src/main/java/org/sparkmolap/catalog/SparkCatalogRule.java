package org.sparkmolap.catalog;

import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.catalyst.analysis.ResolvedIdentifier;
import org.apache.spark.sql.catalyst.analysis.ResolvedTable;
import org.apache.spark.sql.catalyst.plans.logical.AlterTableCommand;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.ReplaceTableAsSelect;
import org.apache.spark.sql.catalyst.plans.logical.TableSpec;
import org.apache.spark.sql.catalyst.plans.logical.V2CreateTablePlan;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.connector.catalog.CatalogV2Util;
import org.apache.spark.sql.execution.datasources.v2.V2SessionCatalog;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.error.SourceError;
import scala.jdk.javaapi.CollectionConverters;

/**
 * Makes statements mean what they say for a molap table that Spark's own catalog lists. That
 * catalog keeps a path and a copy of the columns, and never tells the table of a change.
 */
final class SparkCatalogRule extends Rule<LogicalPlan> {
  @Override
  public LogicalPlan apply(LogicalPlan plan) {
    if (plan instanceof AlterTableCommand
        && plan.children().head() instanceof ResolvedTable listed
        && listed.catalog() instanceof V2SessionCatalog
        && listed.table() instanceof SparkTable table) {
      return plan.withNewChildren(
          Seqs.of(
              new ResolvedTable(
                  new AlteringCatalog(listed.catalog(), table.table()),
                  listed.identifier(),
                  table,
                  listed.outputAttributes())));
    }
    if (plan instanceof V2CreateTablePlan create
        && create.name() instanceof ResolvedIdentifier name
        && CatalogV2Util.isSessionCatalog(name.catalog())) {
      molapSpec(plan).ifPresent(spec -> checkCreate(spec, name));
      if (plan instanceof ReplaceTableAsSelect replace && replace.resolved()) {
        return new ListedReplacement(replace, name).plan();
      }
    }
    return plan;
  }

  private static Optional<TableSpec> molapSpec(LogicalPlan create) {
    return Seqs.stream(create.productIterator().toList())
        .filter(TableSpec.class::isInstance)
        .map(TableSpec.class::cast)
        .filter(spec -> spec.provider().exists(MolapSource::isCalled))
        .findFirst();
  }

  private static void checkCreate(TableSpec spec, ResolvedIdentifier name) {
    // With another catalog in its place, as Delta asks for, Spark no longer opens such tables.
    if (!(name.catalog() instanceof V2SessionCatalog)) {
      throw SourceError.UNSUPPORTED_SESSION_CATALOG
          .with(name.identifier(), name.catalog().getClass().getSimpleName())
          .illegalArgument();
    }
    for (var given : List.of(spec.options(), spec.properties())) {
      WriteRequest.checkNotStored(name.identifier(), CollectionConverters.asJava(given).keySet());
    }
  }
}
