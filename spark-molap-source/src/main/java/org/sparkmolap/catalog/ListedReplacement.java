package org.sparkmolap.catalog;

import java.net.URI;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.TableIdentifier;
import org.apache.spark.sql.catalyst.analysis.NoSuchNamespaceException;
import org.apache.spark.sql.catalyst.analysis.NoSuchTableException;
import org.apache.spark.sql.catalyst.analysis.ResolvedIdentifier;
import org.apache.spark.sql.catalyst.catalog.CatalogTable;
import org.apache.spark.sql.catalyst.catalog.CatalogTableType;
import org.apache.spark.sql.catalyst.catalog.HiveTableRelation;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.ReplaceTableAsSelect;
import org.apache.spark.sql.connector.expressions.Transform;
import org.apache.spark.sql.execution.datasources.LogicalRelation;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.apache.spark.sql.execution.datasources.v2.V2SessionCatalog;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.TableDefinition;
import scala.Option;
import scala.PartialFunction;
import scala.jdk.javaapi.CollectionConverters;

/**
 * The replacement of a table that Spark's own catalog lists. Spark drops the table first, whatever
 * the options keep and whatever the query reads.
 */
record ListedReplacement(ReplaceTableAsSelect replace, ResolvedIdentifier name) {
  /** An overwrite in place where the drop would lose something, and otherwise Spark's plan. */
  LogicalPlan plan() {
    Optional<SparkTable> old = NamedTables.find(name.catalog(), name.identifier());
    boolean dropsInput =
        name.catalog() instanceof V2SessionCatalog
            && (old.isPresent() || replace.tableSpec().provider().exists(MolapSource::isCalled))
            && readsManagedTable();
    Optional<LogicalPlan> inPlace = old.flatMap(table -> inPlace(table, dropsInput));
    if (inPlace.isEmpty() && dropsInput) {
      throw SourceError.REPLACEMENT_READS_TABLE.with(name.identifier()).illegalArgument();
    }
    return inPlace.orElse(replace);
  }

  private Optional<LogicalPlan> inPlace(SparkTable table, boolean dropsInput) {
    TableDefinition old = table.definition();
    WriteRequest request =
        WriteRequest.of(
            table.table(),
            new CaseInsensitiveStringMap(CollectionConverters.asJava(replace.writeOptions())));
    List<String> partitions =
        Partitioning.partitionColumns(
            table, Seqs.list(replace.partitioning()).toArray(Transform[]::new));
    boolean keepsOld = request.keepsOldTable(old, partitions);
    boolean keepsColumns =
        request.replaceWhere().isPresent()
            || request.withSessionMode(keepsOld ? old.partitionColumns() : List.of()).dynamic()
            || !request
                .options()
                .getBoolean(WriteRequest.OVERWRITE_SCHEMA, !request.mergesSchema());
    boolean fits =
        !moves(table.table())
            && (keepsColumns
                || DataType.equalsIgnoreNullability(old.schema(), replace.query().schema()));
    boolean needsOld = keepsColumns || request.epoch().isPresent();
    if (needsOld && !fits) {
      throw request.refusal(
          "its options need the table as it is, but Spark's catalog must drop it to change its columns or its path",
          "Keep those, or overwrite the whole table without such options");
    }
    if (!fits && replace.tableSpec().location().isDefined() && !moves(table.table())) {
      throw request.refusal(
          "the new rows have other columns, and Spark's catalog would forget the table before it found that out",
          "Drop the table, which keeps its files, save to its path, and create it there again");
    }
    if (!fits || !(needsOld || keepsOld || dropsInput)) {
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

  private boolean moves(Table table) {
    return replace.tableSpec().location().exists(path -> !at(path).folder().equals(table.folder()));
  }

  private boolean readsManagedTable() {
    return entry()
        .filter(entry -> entry.tableType().equals(CatalogTableType.MANAGED()))
        .filter(
            entry ->
                replace
                    .query()
                    .collectWithSubqueries(
                        PartialFunction.<LogicalPlan, LogicalPlan>fromFunction(node -> node))
                    .exists(node -> reads(node, entry.location())))
        .isPresent();
  }

  private Optional<CatalogTable> entry() {
    var table =
        new TableIdentifier(
            name.identifier().name(),
            Option.apply(String.join(".", name.identifier().namespace())));
    try {
      return Optional.of(SparkSession.active().sessionState().catalog().getTableMetadata(table));
    } catch (NoSuchTableException | NoSuchNamespaceException absent) {
      return Optional.empty();
    }
  }

  private static boolean reads(LogicalPlan node, URI location) {
    if (node instanceof LogicalRelation files) {
      return files.catalogTable().exists(read -> read.storage().locationUri().contains(location));
    }
    if (node instanceof HiveTableRelation hive) {
      return hive.tableMeta().storage().locationUri().contains(location);
    }
    return node instanceof DataSourceV2Relation relation
        && relation.table() instanceof SparkTable read
        && read.table().folder().equals(at(new Path(location).toString()).folder());
  }

  private static Table at(String path) {
    return Table.at(path, SparkSession.active().sessionState().newHadoopConf());
  }
}
