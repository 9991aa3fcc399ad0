package org.sparkmolap.read;

import java.util.List;
import java.util.Set;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.connector.catalog.SupportsRead;
import org.apache.spark.sql.connector.catalog.Table;
import org.apache.spark.sql.connector.catalog.TableCapability;
import org.apache.spark.sql.connector.read.ScanBuilder;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.sparkmolap.format.ColumnSummary;
import org.sparkmolap.format.FieldIds;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.FileSet;
import scala.Option;

/** Reads any {@link FileSet}, in any session. */
public final class FileSets {
  private FileSets() {}

  /** The rows as a DataFrame, with all the skipping of a table. Its columns have no ids. */
  public static Dataset<Row> read(SparkSession spark, FileSet files) {
    return org.apache.spark.sql.classic.Dataset.ofRows(
        (org.apache.spark.sql.classic.SparkSession) spark,
        relation(files, files.root().toString()));
  }

  /** The same as a resolved plan, whose scan node shows this name. */
  public static DataSourceV2Relation relation(FileSet files, String name) {
    return DataSourceV2Relation.create(new BareTable(files, name), Option.empty(), Option.empty());
  }

  /** The summary over files of a field that has its id. A file without the field holds NULLs. */
  public static ColumnSummary summary(List<DataFile> files, StructField field) {
    int id = FieldIds.id(field);
    ColumnSummary total = ColumnSummary.ofNulls(0);
    for (DataFile file : files) {
      ColumnSummary summary = file.summaries().get(id);
      total =
          total.merge(
              summary != null ? summary : ColumnSummary.ofNulls(file.rows()), field.dataType());
    }
    return total;
  }

  /** Whether a table is that of a {@link #relation}. */
  static boolean isBare(Table table) {
    return table instanceof BareTable;
  }

  private record BareTable(FileSet files, String name) implements SupportsRead {

    @Override
    @SuppressWarnings("deprecation") // columns() is derived from this, and loses nothing.
    public StructType schema() {
      return FieldIds.strip(files.schema());
    }

    @Override
    public Set<TableCapability> capabilities() {
      return Set.of(TableCapability.BATCH_READ);
    }

    @Override
    public ScanBuilder newScanBuilder(CaseInsensitiveStringMap options) {
      return new MolapScanBuilder(files);
    }

    @Override
    public int hashCode() {
      return files.root().hashCode();
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof BareTable that && name.equals(that.name) && files.equals(that.files);
    }
  }
}
