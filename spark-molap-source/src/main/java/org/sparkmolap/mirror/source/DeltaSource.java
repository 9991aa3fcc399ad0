package org.sparkmolap.mirror.source;

import com.google.common.base.Suppliers;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.LongPredicate;
import java.util.function.Supplier;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.delta.DeltaColumnMapping;
import org.apache.spark.sql.delta.DeltaLog;
import org.apache.spark.sql.delta.OptimisticTransaction;
import org.apache.spark.sql.delta.Snapshot;
import org.apache.spark.sql.delta.actions.AddFile;
import org.apache.spark.sql.delta.actions.Metadata;
import org.apache.spark.sql.delta.catalog.DeltaTableV2;
import org.apache.spark.sql.delta.files.TahoeBatchFileIndex;
import org.apache.spark.sql.delta.files.TahoeFileIndex;
import org.apache.spark.sql.delta.files.TahoeLogFileIndex;
import org.apache.spark.sql.execution.datasources.FileIndex;
import org.apache.spark.sql.execution.datasources.HadoopFsRelation;
import org.apache.spark.sql.execution.datasources.LogicalRelation;
import org.apache.spark.sql.types.StructField;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.table.PerQuery;
import scala.Option;
import scala.jdk.javaapi.CollectionConverters;

/** A Delta table at the snapshot that its relation would choose now. */
final class DeltaSource implements SourceTable {
  private record Chosen(Path table) {}

  private final SparkSession spark;
  private final LogicalRelation relation;
  private final HadoopFsRelation source;
  private final TahoeLogFileIndex index;
  private final Supplier<Snapshot> snapshot;
  private final Supplier<List<AddFile>> listing;

  private DeltaSource(SparkSession spark, LogicalRelation relation, HadoopFsRelation source) {
    this.spark = spark;
    this.relation = relation;
    this.source = source;
    this.index = (TahoeLogFileIndex) source.location();
    // As in Delta, all reads of a query share one snapshot.
    this.snapshot =
        Suppliers.memoize(() -> PerQuery.first(new Chosen(index.path()), index::getSnapshot));
    this.listing = Suppliers.memoize(() -> snapshot.get().allFiles().collectAsList());
  }

  /**
   * Empty within a transaction of Delta's, which finds conflicts by the files that it has seen
   * read.
   */
  static Optional<SourceTable> of(
      SparkSession spark, LogicalRelation relation, HadoopFsRelation source) {
    boolean plain =
        source.location() instanceof TahoeLogFileIndex index
            && !index.isTimeTravelQuery()
            && index.partitionFilters().isEmpty()
            && OptimisticTransaction.getActive().isEmpty()
            && !FileRelations.skipsFiles(source);
    return plain ? Optional.of(new DeltaSource(spark, relation, source)) : Optional.empty();
  }

  static String placeOf(Path folder) {
    return "delta:" + folder;
  }

  /** Of a table that one of Delta's commands, or Spark's, holds. */
  static Optional<String> placeOf(Object held) {
    if (held instanceof DeltaLog log) {
      return Optional.of(placeOf(log.dataPath()));
    }
    if (held instanceof TahoeFileIndex files) {
      return placeOf(files.deltaLog());
    }
    return held instanceof DeltaTableV2 table ? placeOf(table.deltaLog()) : Optional.empty();
  }

  @Override
  public String format() {
    return "delta";
  }

  @Override
  public String place() {
    return placeOf(index.deltaLog().dataPath());
  }

  @Override
  public String identity() {
    // Under columns that have changed since its analysis, the relation is left to Delta.
    boolean current =
        index.snapshotAtAnalysis().metadata().schema().equals(snapshot.get().metadata().schema());
    return Fingerprints.text(
        List.of(
            snapshot.get().metadata().id(),
            current,
            Fingerprints.text(FileRelations.meaning(spark, source))));
  }

  /** A log that was cut back and written again has its numbers twice. */
  @Override
  public Optional<String> version() {
    return Optional.of(
        snapshot.get().version() + " at " + Instant.ofEpochMilli(snapshot.get().timestamp()));
  }

  @Override
  public List<SourceColumn> columns() {
    Metadata table = index.snapshotAtAnalysis().metadata();
    return Arrays.stream(source.schema().fields())
        .map(
            field -> {
              StructField stored = table.schema().apply(field.name());
              return SourceColumn.of(
                  field,
                  DeltaColumnMapping.getPhysicalName(stored),
                  stored.dataType().json(),
                  table.partitionColumns().contains(field.name()),
                  FileRelations.zonesFor(spark, field.dataType()));
            })
        .toList();
  }

  @Override
  public SourceFiles files() {
    SourceFiles files = new SourceFiles();
    listing
        .get()
        .forEach(
            file ->
                files.add(
                    nameOf(file),
                    List.of(
                        file.size(),
                        file.modificationTime(),
                        file.getDeletionVectorUniqueId(),
                        new TreeMap<>(CollectionConverters.asJava(file.partitionValues())))));
    return files;
  }

  @Override
  public LogicalPlan read(LongPredicate keys) {
    List<AddFile> chosen =
        listing.get().stream().filter(file -> keys.test(SourceFiles.keyOf(nameOf(file)))).toList();
    return FileRelations.withNames(
        spark,
        relation,
        FileRelations.over(
            spark,
            source,
            new TahoeBatchFileIndex(
                spark,
                "batch",
                Seqs.from(chosen),
                index.deltaLog(),
                index.path(),
                snapshot.get(),
                false)));
  }

  @Override
  public String[] inputFiles() {
    return source.inputFiles();
  }

  @Override
  public Optional<LogicalPlan> pinned() {
    FileIndex fixed =
        new TahoeLogFileIndex(
            spark,
            index.deltaLog(),
            index.path(),
            snapshot.get(),
            index.catalogTableOpt(),
            Seqs.of(),
            true);
    return Optional.of(
        relation.copy(
            FileRelations.over(spark, source, fixed),
            relation.output(),
            relation.catalogTable(),
            false,
            Option.empty()));
  }

  private String nameOf(AddFile file) {
    return FileRelations.nameOf(index.absolutePath(file.path()));
  }
}
