package org.sparkmolap.catalog;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.DataFrameWriterV2;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.catalyst.analysis.NoSuchTableException;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.connector.expressions.Transform;
import org.apache.spark.sql.execution.datasources.DataSourceUtils;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.format.StorableTypes;
import org.sparkmolap.table.Names;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.TableDefinition;
import org.sparkmolap.table.Transaction;
import scala.Option;

/**
 * One write with the meaning of {@code DataFrameWriter.save}: columns match by name, and an
 * overwrite of all rows may change them.
 *
 * @param partitions the columns by which the writer partitions
 */
record Save(Table table, Dataset<Row> rows, WriteRequest request, List<String> partitions) {
  /** Reads the partition columns from the options, where Spark puts it. */
  static Save of(Table table, Dataset<Row> rows, CaseInsensitiveStringMap options) {
    return new Save(
        table,
        rows,
        WriteRequest.of(table, options),
        columnList(options, DataSourceUtils.PARTITIONING_COLUMNS_KEY()));
  }

  /** Those options that become properties of a new table. Others may be credentials. */
  static Map<String, String> tableOptions(CaseInsensitiveStringMap options) {
    Map<String, String> own = new HashMap<>(options);
    own.keySet().retainAll(Definitions.OWN_PROPERTIES);
    return own;
  }

  void run(SaveMode mode) {
    Optional<Snapshot> current = table.latest();
    if (current.isEmpty()) {
      TableDefinition definition = withOptions(fresh(Map.of(), current));
      write(
          mode == SaveMode.Append
              ? table.beginCreateOrAppend(definition)
              : table.beginCreate(definition),
          request,
          false);
    } else if (mode == SaveMode.Ignore || request.isIn(current.get())) {
      return;
    } else if (mode == SaveMode.Append) {
      writeInto(current.get(), request, false);
    } else if (mode == SaveMode.Overwrite) {
      overwrite(current.get());
    } else {
      throw SourceError.TABLE_EXISTS.with(table).illegalArgument();
    }
  }

  /** Writes through a view, so that Spark matches, casts and checks columns as for any table. */
  static void write(
      Dataset<Row> rows, Transaction transaction, WriteRequest request, boolean overwrites) {
    write(
        rows,
        transaction,
        request,
        overwrites ? Optional.of(functions.lit(true)) : Optional.empty());
  }

  /**
   * @param replaced the condition of an overwrite; empty for an append
   */
  static void write(
      Dataset<Row> rows, Transaction transaction, WriteRequest request, Optional<Column> replaced) {
    SparkSession spark = (SparkSession) rows.sparkSession();
    StagedMolapTable target = new StagedMolapTable(transaction.table().toString(), transaction);
    String view = "molap_" + UUID.randomUUID().toString().replace("-", "");
    DataSourceV2Relation relation =
        DataSourceV2Relation.create(target, Option.empty(), Option.empty());
    // Analysis would pad the CHAR columns for reading, and such a view cannot be written to.
    relation.setAnalyzed();
    org.apache.spark.sql.classic.Dataset.ofRows(spark, relation).createOrReplaceTempView(view);
    try {
      DataFrameWriterV2<Row> writer =
          rows.writeTo(view).options(request.options().asCaseSensitiveMap());
      if (replaced.isPresent()) {
        writer.overwrite(replaced.get());
      } else {
        writer.append();
      }
      target.commitStagedChanges();
    } catch (NoSuchTableException e) {
      throw new IllegalStateException("The view " + view + " has gone", e);
    } finally {
      target.abortStagedChanges();
      spark.catalog().dropTempView(view);
    }
  }

  private void write(Transaction transaction, WriteRequest given, boolean overwrites) {
    write(rows, transaction, given, overwrites);
  }

  /** Keeps the table's columns, and adds to them if it is asked to. */
  private void writeInto(Snapshot old, WriteRequest given, boolean overwrites) {
    Partitioning.checkSame(table, old.definition(), partitions);
    TableDefinition merged =
        request.mergesSchema()
            ? MergedColumns.of(table, old.definition(), rows.schema())
            : old.definition();
    write(
        merged.equals(old.definition()) ? table.begin(old) : table.beginEvolve(old, merged),
        given,
        overwrites);
  }

  /** As with Parquet, the new rows may have other columns. What still applies to them is kept. */
  private void overwrite(Snapshot old) {
    WriteRequest overwrite =
        request.withSessionMode(
            partitions.isEmpty() ? old.definition().partitionColumns() : partitions);
    if (overwrite.slice(old.definition()).isPresent()
        || (overwrite.dynamic() && !partitions.isEmpty())
        || !request.options().getBoolean(WriteRequest.OVERWRITE_SCHEMA, !request.mergesSchema())) {
      writeInto(old, overwrite, true);
      return;
    }
    TableDefinition kept = old.definition();
    if (!DataType.equalsIgnoreNullability(old.schema(), rows.schema())) {
      kept =
          KeptKeys.carryOver(
              table,
              kept,
              fresh(old.properties(), Optional.of(old))
                  .partitionedBy(stillOrdered(kept.partitionColumns()))
                  .withDimensions(stillOrdered(kept.dimensions()), kept.dimensionsDeclared()));
    }
    TableDefinition definition = withOptions(kept);
    boolean same = definition.equals(old.definition());
    write(same ? table.begin(old) : table.beginReplace(old, definition), request, same);
    KeptKeys.warnOfLost(table, old.definition(), definition);
  }

  /** Those that the new rows have too, as they spell them. */
  private List<String> stillOrdered(List<String> columns) {
    return columns.stream()
        .flatMap(
            name ->
                Arrays.stream(rows.schema().fields())
                    .filter(field -> Names.same(field.name(), name)))
        .filter(field -> StorableTypes.isOrdered(field.dataType()))
        .map(StructField::name)
        .distinct()
        .toList();
  }

  private TableDefinition fresh(Map<String, String> properties, Optional<Snapshot> replaced) {
    return Definitions.of(
        table, rows.schema().asNullable(), new Transform[0], properties, replaced);
  }

  private TableDefinition withOptions(TableDefinition definition) {
    TableDefinition result = definition;
    if (!partitions.isEmpty() && !partitions.equals(definition.partitionColumns())) {
      result = Definitions.partitionedBy(result, partitions);
    }
    List<String> clustering =
        columnList(request.options(), DataSourceUtils.CLUSTERING_COLUMNS_KEY());
    if (!clustering.isEmpty()) {
      result = Definitions.clusteredBy(result, clustering);
    }
    return Definitions.withProperties(result, tableOptions(request.options()));
  }

  private static List<String> columnList(CaseInsensitiveStringMap options, String key) {
    return options.containsKey(key)
        ? Seqs.list(DataSourceUtils.decodePartitioningColumns(options.get(key)))
        : List.of();
  }
}
