package org.sparkmolap.mirror.source;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.catalyst.analysis.ResolvedTable;
import org.apache.spark.sql.catalyst.plans.logical.AlterTableCommand;
import org.apache.spark.sql.catalyst.plans.logical.DeleteFromTable;
import org.apache.spark.sql.catalyst.plans.logical.DeleteFromTableWithFilters;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.TruncateTable;
import org.apache.spark.sql.catalyst.plans.logical.V2WriteCommand;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.execution.datasources.HadoopFsRelation;
import org.apache.spark.sql.execution.datasources.InsertIntoHadoopFsRelationCommand;
import org.apache.spark.sql.execution.datasources.LogicalRelation;
import org.apache.spark.sql.execution.datasources.SaveIntoDataSourceCommand;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2ScanRelation;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.table.storage.Storage;

/**
 * Recognises the tables of other formats. It touches a format's classes only once it has met one of
 * them.
 */
public final class Sources {
  private static final String ICEBERG = "org.apache.iceberg.";
  private static final String DELTA = "org.apache.spark.sql.delta.";

  /** Delta's own commands that change a table's files. */
  private static final Set<String> DELTA_WRITES =
      Set.of(
          "DeleteCommand",
          "UpdateCommand",
          "MergeIntoCommand",
          "RestoreTableCommand",
          "DeltaDynamicPartitionOverwriteCommand");

  private Sources() {}

  /** Empty unless the node is a batch read of a table's newest rows. */
  public static Optional<SourceTable> of(SparkSession spark, LogicalPlan node) {
    if (node instanceof LogicalRelation relation
        && !relation.isStreaming()
        && relation.relation() instanceof HadoopFsRelation files) {
      return isOf(DELTA, files.location())
          ? DeltaSource.of(spark, relation, files)
          : FolderSource.of(spark, relation, files);
    }
    return node instanceof DataSourceV2Relation relation && isOf(ICEBERG, relation.table())
        ? IcebergSource.of(spark, relation)
        : Optional.empty();
  }

  /** The places of the sources that a command may change. */
  public static List<String> writtenBy(SparkSession spark, LogicalPlan command) {
    if (command instanceof InsertIntoHadoopFsRelationCommand insert) {
      // A job may write one partition by its own path.
      return Stream.iterate(
              qualified(spark, insert.outputPath()),
              Objects::nonNull,
              folder -> folder.getName().contains("=") ? folder.getParent() : null)
          .map(FolderSource::placeOf)
          .toList();
    }
    if (command instanceof SaveIntoDataSourceCommand save && isOf(DELTA, save.dataSource())) {
      return Seqs.optional(save.options().get("path"))
          .map(path -> DeltaSource.placeOf(qualified(spark, new Path(path))))
          .stream()
          .toList();
    }
    boolean writes =
        command instanceof V2WriteCommand
            || command instanceof AlterTableCommand
            || command instanceof DeleteFromTable
            || command instanceof DeleteFromTableWithFilters
            || command instanceof TruncateTable
            || (isOf(DELTA, command) && DELTA_WRITES.contains(command.getClass().getSimpleName()));
    if (!writes) {
      return List.of();
    }
    Object query = command instanceof V2WriteCommand write ? write.query() : command;
    return Seqs.<Object>stream(command.productIterator().toList())
        .filter(part -> part != null && !part.equals(query))
        .flatMap(part -> placeOf(part).stream())
        .distinct()
        .toList();
  }

  private static Optional<String> placeOf(Object part) {
    if (part instanceof DataSourceV2ScanRelation scanned) {
      return placeOf(scanned.relation());
    }
    if (part instanceof DataSourceV2Relation relation) {
      return placeOf(relation.table());
    }
    if (part instanceof ResolvedTable resolved) {
      return placeOf(resolved.table());
    }
    if (isOf(ICEBERG, part)) {
      return IcebergSource.placeOf(part);
    }
    return isOf(DELTA, part) ? DeltaSource.placeOf(part) : Optional.empty();
  }

  private static Path qualified(SparkSession spark, Path path) {
    return path.toUri().getScheme() != null
        ? path
        : Storage.attempt(
            "read",
            path,
            () -> path.getFileSystem(spark.sessionState().newHadoopConf()).makeQualified(path));
  }

  private static boolean isOf(String library, Object object) {
    return object.getClass().getName().startsWith(library);
  }
}
