package org.sparkmolap.read;

import java.util.Set;
import org.apache.spark.sql.connector.catalog.SupportsRead;
import org.apache.spark.sql.connector.catalog.TableCapability;
import org.apache.spark.sql.connector.read.ScanBuilder;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.sparkmolap.format.FieldIds;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.deletion.RowAddress;

/**
 * A set of files as a table of Spark's.
 *
 * @param origin the files that it stands for among a query's input files
 * @param addressed whether it also has the columns of a {@link RowAddress}
 */
public record BareTable(FileSet files, String name, FileSet origin, boolean addressed)
    implements SupportsRead {

  @Override
  @SuppressWarnings("deprecation") // columns() is derived from this, and loses nothing.
  public StructType schema() {
    return FieldIds.strip(addressed ? RowAddress.appendTo(files.schema()) : files.schema());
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
    return other instanceof BareTable that
        && name.equals(that.name)
        && files.equals(that.files)
        && addressed == that.addressed;
  }
}
