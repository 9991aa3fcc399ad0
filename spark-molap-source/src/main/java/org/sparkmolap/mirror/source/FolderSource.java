package org.sparkmolap.mirror.source;

import com.google.common.base.Suppliers;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.LongPredicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.execution.datasources.CatalogFileIndex;
import org.apache.spark.sql.execution.datasources.FileIndex;
import org.apache.spark.sql.execution.datasources.HadoopFsRelation;
import org.apache.spark.sql.execution.datasources.InMemoryFileIndex;
import org.apache.spark.sql.execution.datasources.LogicalRelation;
import org.apache.spark.sql.execution.datasources.PartitionDirectory;
import org.apache.spark.sql.execution.datasources.orc.OrcFileFormat;
import org.apache.spark.sql.execution.datasources.parquet.ParquetFileFormat;
import org.apache.spark.sql.types.MetadataBuilder;
import org.apache.spark.sql.types.StructField;
import org.sparkmolap.base.plan.Seqs;

/** Parquet or ORC files under one folder. The state is the relation's own list of them. */
final class FolderSource implements SourceTable {
  private final SparkSession spark;
  private final LogicalRelation relation;
  private final HadoopFsRelation source;
  private final Supplier<List<PartitionDirectory>> listing;

  private FolderSource(SparkSession spark, LogicalRelation relation, HadoopFsRelation source) {
    this.spark = spark;
    this.relation = relation;
    this.source = source;
    this.listing =
        Suppliers.memoize(() -> Seqs.list(source.location().listFiles(Seqs.of(), Seqs.of())));
  }

  static Optional<SourceTable> of(
      SparkSession spark, LogicalRelation relation, HadoopFsRelation source) {
    // A subclass may read something else from the same files.
    Class<?> format = source.fileFormat().getClass();
    FileIndex index = source.location();
    boolean plain =
        (format == ParquetFileFormat.class || format == OrcFileFormat.class)
            && (index.getClass() == InMemoryFileIndex.class
                || index.getClass() == CatalogFileIndex.class)
            && index.rootPaths().size() == 1
            && !FileRelations.skipsFiles(source);
    return plain ? Optional.of(new FolderSource(spark, relation, source)) : Optional.empty();
  }

  static String placeOf(Path folder) {
    return "files:" + folder;
  }

  @Override
  public String format() {
    return source.fileFormat() instanceof OrcFileFormat ? "orc" : "parquet";
  }

  @Override
  public String place() {
    return placeOf(source.location().rootPaths().head());
  }

  @Override
  public String identity() {
    return Fingerprints.text(
        List.of(format(), Fingerprints.text(FileRelations.meaning(spark, source))));
  }

  @Override
  public Optional<String> version() {
    return Optional.empty();
  }

  @Override
  public List<SourceColumn> columns() {
    // Hive's ORC files have no names, and are read by position.
    boolean byPosition = source.fileFormat() instanceof OrcFileFormat;
    return Arrays.stream(source.schema().fields())
        .map(
            field ->
                SourceColumn.of(
                    field,
                    field.name(),
                    new MetadataBuilder()
                        .withMetadata(field.metadata())
                        .remove("comment")
                        .build()
                        .json(),
                    source.partitionSchema().getFieldIndex(field.name()).isDefined(),
                    byPosition ? source.dataSchema().getFieldIndex(field.name()) : "",
                    FileRelations.zonesFor(spark, field.dataType())))
        .toList();
  }

  @Override
  public SourceFiles files() {
    SourceFiles files = new SourceFiles();
    StructField[] partitions = source.partitionSchema().fields();
    for (PartitionDirectory partition : listing.get()) {
      List<String> values =
          IntStream.range(0, partitions.length)
              .mapToObj(
                  i ->
                      partitions[i].name()
                          + "="
                          + new Literal(
                                  partition.values().get(i, partitions[i].dataType()),
                                  partitions[i].dataType())
                              .sql())
              .toList();
      Seqs.stream(partition.files())
          .forEach(
              file ->
                  files.add(
                      FileRelations.nameOf(file.getPath()),
                      List.of(
                          file.getLen(), file.getModificationTime(), Fingerprints.text(values))));
    }
    return files;
  }

  @Override
  public LogicalPlan read(LongPredicate keys) {
    List<PartitionDirectory> chosen =
        listing.get().stream()
            .map(
                partition ->
                    partition.copy(
                        partition.values(),
                        Seqs.from(
                            Seqs.stream(partition.files())
                                .filter(
                                    file ->
                                        keys.test(
                                            SourceFiles.keyOf(
                                                FileRelations.nameOf(file.getPath()))))
                                .toList())))
            .filter(partition -> partition.files().nonEmpty())
            .toList();
    return FileRelations.withNames(
        spark,
        relation,
        FileRelations.over(
            spark,
            source,
            new ChosenFiles(source.location().rootPaths(), source.partitionSchema(), chosen)));
  }

  @Override
  public String[] inputFiles() {
    return source.inputFiles();
  }
}
