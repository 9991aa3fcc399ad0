package org.sparkmolap.catalog;

import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.catalyst.analysis.ResolvedIdentifier;
import org.apache.spark.sql.catalyst.analysis.ResolvedTable;
import org.apache.spark.sql.catalyst.plans.logical.AlterTableCommand;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.ReplaceTableAsSelect;
import org.apache.spark.sql.catalyst.plans.logical.TableSpec;
import org.apache.spark.sql.catalyst.plans.logical.V2CreateTablePlan;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.connector.catalog.CatalogV2Util;
import org.apache.spark.sql.connector.expressions.Transform;
import org.apache.spark.sql.execution.datasources.v2.V2SessionCatalog;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.sparkmolap.plan.Seqs;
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
      checkReadable(create, name);
      if (plan instanceof ReplaceTableAsSelect replace && replace.resolved()) {
        return NamedTables.find(name.catalog(), name.identifier())
            .flatMap(table -> overwriteInPlace(replace, table))
            .orElse(plan);
      }
    }
    return plan;
  }

  /** With another catalog in its place, as Delta asks for, Spark no longer opens such tables. */
  private static void checkReadable(V2CreateTablePlan create, ResolvedIdentifier name) {
    if (!(name.catalog() instanceof V2SessionCatalog)
        && Seqs.stream(((LogicalPlan) create).productIterator().toList())
            .anyMatch(
                part ->
                    part instanceof TableSpec spec
                        && spec.provider().exists(MolapSource::isCalled))) {
      throw new IllegalArgumentException(
          "Cannot create %s USING molap in spark_catalog: that is a %s here, which cannot read molap tables. Create it in a molap catalog, or save it to a path."
              .formatted(name.identifier(), name.catalog().getClass().getSimpleName()));
    }
  }

  /** Spark replaces a table of its catalog by dropping it first, whatever the options keep. */
  private static Optional<LogicalPlan> overwriteInPlace(
      ReplaceTableAsSelect replace, SparkTable table) {
    WriteRequest request =
        WriteRequest.of(
            table.table(),
            new CaseInsensitiveStringMap(CollectionConverters.asJava(replace.writeOptions())));
    List<String> partitions =
        Partitioning.partitionColumns(
            table, Seqs.list(replace.partitioning()).toArray(Transform[]::new));
    if (!request.keepsOldTable(table.definition(), partitions) && request.epoch().isEmpty()) {
      return Optional.empty();
    }
    // The catalog's copy of the columns stays, so the table's must.
    WriteRequest inPlace = request.with(WriteRequest.OVERWRITE_SCHEMA, "false");
    return Optional.of(
        new WriteCommand(
                table,
                rows -> new Save(table.table(), rows, inPlace, partitions).run(SaveMode.Overwrite))
            .overwriteWith(replace.query()));
  }
}
