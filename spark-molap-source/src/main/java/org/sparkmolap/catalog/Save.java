package org.sparkmolap.catalog;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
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
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.sparkmolap.format.StorableTypes;
import org.sparkmolap.plan.Seqs;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.TableDefinition;
import org.sparkmolap.table.Transaction;
import scala.Option;

/** One call of {@code DataFrameWriter.save} with a path. */
record Save(Table table, Dataset<Row> rows, CaseInsensitiveStringMap options) {

  /** Those options that become properties of a new table. Others may be credentials. */
  static Map<String, String> tableOptions(CaseInsensitiveStringMap options) {
    Map<String, String> own = new HashMap<>(options);
    own.keySet().retainAll(Definitions.OWN_PROPERTIES);
    return own;
  }

  void run(SaveMode mode) {
    List<String> partitions = columnList(DataSourceUtils.PARTITIONING_COLUMNS_KEY());
    if (!partitions.isEmpty()) {
      throw Definitions.noPartitions(table, String.join(", ", partitions));
    }
    Optional<Snapshot> current = table.latest();
    if (current.isEmpty()) {
      TableDefinition definition = withOptions(fresh(Map.of(), current));
      write(
          mode == SaveMode.Append
              ? table.beginCreateOrAppend(definition)
              : table.beginCreate(definition),
          false);
    } else if (mode == SaveMode.Append) {
      write(table.begin(current.get()), false);
    } else if (mode == SaveMode.Overwrite) {
      overwrite(current.get());
    } else if (mode == SaveMode.ErrorIfExists) {
      throw new IllegalArgumentException(
          "Cannot create %s: a table already exists there. Use the mode append, overwrite or ignore."
              .formatted(table));
    }
  }

  /** As with Parquet, the new rows may have other columns. What still applies to them is kept. */
  private void overwrite(Snapshot old) {
    boolean sameColumns = DataType.equalsIgnoreNullability(old.schema(), rows.schema());
    TableDefinition kept = old.definition();
    if (!sameColumns) {
      List<String> dimensions = old.dimensions().stream().filter(this::canStayDimension).toList();
      kept = fresh(old.properties(), Optional.of(old)).withDimensions(dimensions);
    }
    TableDefinition definition = withOptions(kept);
    if (definition.equals(old.definition())) {
      write(table.begin(old), true);
    } else {
      write(table.beginReplace(old, definition), false);
    }
  }

  private boolean canStayDimension(String dimension) {
    return Arrays.stream(rows.schema().fields())
        .anyMatch(
            field -> field.name().equals(dimension) && StorableTypes.isOrdered(field.dataType()));
  }

  private TableDefinition fresh(Map<String, String> properties, Optional<Snapshot> replaced) {
    return Definitions.of(
        table, rows.schema().asNullable(), new Transform[0], properties, replaced);
  }

  private TableDefinition withOptions(TableDefinition definition) {
    List<String> clustering = columnList(DataSourceUtils.CLUSTERING_COLUMNS_KEY());
    return Definitions.withProperties(
        clustering.isEmpty() ? definition : Definitions.clusteredBy(definition, clustering),
        tableOptions(options));
  }

  private List<String> columnList(String key) {
    return options.containsKey(key)
        ? Seqs.list(DataSourceUtils.decodePartitioningColumns(options.get(key)))
        : List.of();
  }

  /** Writes through a view, so that Spark matches, casts and checks columns as for any table. */
  private void write(Transaction transaction, boolean replaceRows) {
    SparkSession spark = (SparkSession) rows.sparkSession();
    StagedMolapTable target = new StagedMolapTable(table.toString(), transaction);
    String view = "molap_" + UUID.randomUUID().toString().replace("-", "");
    org.apache.spark.sql.classic.Dataset.ofRows(
            spark, DataSourceV2Relation.create(target, Option.empty(), Option.empty()))
        .createOrReplaceTempView(view);
    try {
      DataFrameWriterV2<Row> writer = rows.writeTo(view).options(options.asCaseSensitiveMap());
      if (replaceRows) {
        writer.overwrite(functions.lit(true));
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
}
