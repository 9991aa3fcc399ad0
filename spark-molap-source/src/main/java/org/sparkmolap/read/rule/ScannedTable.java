package org.sparkmolap.read.rule;

import java.util.Map;
import org.apache.hadoop.fs.FileStatus;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.connector.catalog.Column;
import org.apache.spark.sql.connector.catalog.SupportsRead;
import org.apache.spark.sql.connector.catalog.Table;
import org.apache.spark.sql.connector.expressions.Transform;
import org.apache.spark.sql.connector.read.ScanBuilder;
import org.apache.spark.sql.connector.write.LogicalWriteInfo;
import org.apache.spark.sql.connector.write.WriteBuilder;
import org.apache.spark.sql.execution.datasources.FileFormat;
import org.apache.spark.sql.execution.datasources.InMemoryFileIndex;
import org.apache.spark.sql.execution.datasources.NoopCache$;
import org.apache.spark.sql.execution.datasources.PartitioningAwareFileIndex;
import org.apache.spark.sql.execution.datasources.v2.FileTable;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.read.InputFiles;
import org.sparkmolap.table.FileSet;
import scala.Option;
import scala.collection.immutable.Seq;

/** A table whose scan is planned. It describes itself as that table does, and lists the files. */
final class ScannedTable extends FileTable {
  private final SparkSession spark = SparkSession.active();
  private final Table table;
  private final InputFiles files;

  ScannedTable(Table table, FileSet files) {
    super(SparkSession.active(), CaseInsensitiveStringMap.empty(), Seqs.of(), Option.empty());
    this.table = table;
    this.files = InputFiles.of(files);
  }

  @Override
  public PartitioningAwareFileIndex fileIndex() {
    return new InMemoryFileIndex(
        spark,
        Seqs.of(),
        Seqs.from(Map.<String, String>of()),
        Option.empty(),
        NoopCache$.MODULE$,
        Option.empty(),
        Option.empty()) {
      @Override
      public String[] inputFiles() {
        return files.locations();
      }
    };
  }

  @Override
  public String name() {
    return table.name();
  }

  @Override
  @SuppressWarnings("deprecation") // FileTable would infer it from the files.
  public StructType schema() {
    return table.schema();
  }

  @Override
  public Column[] columns() {
    return table.columns();
  }

  @Override
  public Transform[] partitioning() {
    return table.partitioning();
  }

  @Override
  public Map<String, String> properties() {
    return table.properties();
  }

  @Override
  public ScanBuilder newScanBuilder(CaseInsensitiveStringMap options) {
    return ((SupportsRead) table).newScanBuilder(options);
  }

  @Override
  public String formatName() {
    return "molap";
  }

  @Override
  public Option<StructType> inferSchema(Seq<FileStatus> ignored) {
    return Option.apply(schema());
  }

  @Override
  public WriteBuilder newWriteBuilder(LogicalWriteInfo info) {
    throw notWritable();
  }

  @Override
  public Class<? extends FileFormat> fallbackFileFormat() {
    throw notWritable();
  }

  private UnsupportedOperationException notWritable() {
    return SourceError.WRITE_TO_OPTIMIZED_PLAN.with(name()).unsupported();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ScannedTable that && table.equals(that.table);
  }

  @Override
  public int hashCode() {
    return table.hashCode();
  }
}
