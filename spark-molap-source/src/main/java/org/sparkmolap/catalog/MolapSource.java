package org.sparkmolap.catalog;

import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SQLContext;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.connector.catalog.SupportsV1OverwriteWithSaveAsTable;
import org.apache.spark.sql.connector.catalog.TableCapability;
import org.apache.spark.sql.connector.expressions.Transform;
import org.apache.spark.sql.sources.BaseRelation;
import org.apache.spark.sql.sources.CreatableRelationProvider;
import org.apache.spark.sql.sources.DataSourceRegister;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.base.plan.SparkRelease;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.feed.ChangeColumns;
import org.sparkmolap.feed.FeedOptions;
import org.sparkmolap.format.FieldIds;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;
import scala.jdk.javaapi.CollectionConverters;

/** {@code format("molap")}: a table by its path. It needs neither the catalog nor the extension. */
public final class MolapSource
    implements SupportsV1OverwriteWithSaveAsTable, DataSourceRegister, CreatableRelationProvider {
  static final String NAME = "molap";

  /** Whether {@code USING} this provider means molap. */
  static boolean isCalled(String provider) {
    return provider.equalsIgnoreCase(NAME) || provider.equals(MolapSource.class.getName());
  }

  @Override
  public String shortName() {
    return NAME;
  }

  @Override
  public boolean supportsExternalMetadata() {
    return true;
  }

  /** Types are checked where the column's name is known. */
  @Override
  public boolean supportsDataType(DataType type) {
    return true;
  }

  @Override
  public StructType inferSchema(CaseInsensitiveStringMap options) {
    Table table = locate(SparkSession.active(), options);
    ForeignOptions.checkRead(table, options);
    StructType columns =
        FieldIds.strip(TimeTravel.byOptions(table, options).orElseGet(table::current).schema());
    return FeedOptions.asksForChanges(options) ? ChangeColumns.after(table, columns) : columns;
  }

  /** A table that exists has its own schema; the given one is for a table that does not. */
  @Override
  public org.apache.spark.sql.connector.catalog.Table getTable(
      StructType schema, Transform[] partitioning, Map<String, String> properties) {
    CaseInsensitiveStringMap options = new CaseInsensitiveStringMap(properties);
    if (!options.containsKey("path")) {
      Partitioning.partitionColumns("a molap table", partitioning);
      return new Unplaced(schema, partitioning);
    }
    Table table = locate(SparkSession.active(), options);
    if (FeedOptions.asksForChanges(options)) {
      return new ChangesTable(table.toString(), table, table.current());
    }
    Optional<Snapshot> past = TimeTravel.byOptions(table, options);
    if (past.isPresent()) {
      return MolapTable.pastByPath(table, past.get(), new Declared(schema, partitioning));
    }
    Optional<Snapshot> latest = table.latest();
    if (latest.isPresent()) {
      return MolapTable.byPath(table, latest.get(), new Declared(schema, partitioning));
    }
    return new UnwrittenTable(
        table,
        () ->
            Definitions.of(
                table, schema.asNullable(), partitioning, Save.tableOptions(options), latest));
  }

  /** Spark passes the save mode only to this older interface. */
  @Override
  public BaseRelation createRelation(
      SQLContext context,
      SaveMode mode,
      scala.collection.immutable.Map<String, String> parameters,
      Dataset<Row> rows) {
    var options = new CaseInsensitiveStringMap(CollectionConverters.asJava(parameters));
    Save.of(locate(rows.sparkSession(), options), rows, options).run(mode);
    return new Written(context, rows.schema());
  }

  /** Spark's own catalog asks for a managed table before it has chosen the table's folder. */
  private record Unplaced(StructType schema, Transform[] partitioning)
      implements org.apache.spark.sql.connector.catalog.Table {
    @Override
    public String name() {
      return "a molap table with no path";
    }

    @Override
    public Set<TableCapability> capabilities() {
      return Set.of();
    }
  }

  private static Table locate(SparkSession spark, CaseInsensitiveStringMap options) {
    // Not in the constructor: Spark makes every source whenever it looks one up.
    SparkRelease.check();
    String path = options.get("path");
    if (path == null || path.isEmpty()) {
      throw SourceError.PATH_REQUIRED.with().illegalArgument();
    }
    return Table.at(
        path,
        spark.sessionState().newHadoopConfWithOptions(Seqs.from(options.asCaseSensitiveMap())));
  }
}
