package org.sparkmolap.table;

import java.util.List;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.types.StructType;

/**
 * All that a scan needs. To store one, store its schema and files and leave out the root, so that a
 * warehouse can be moved.
 *
 * @param schema the columns, each with its id
 */
public record FileSet(Path root, StructType schema, List<DataFile> files) {
  public long rows() {
    return files.stream().mapToLong(DataFile::rows).sum();
  }

  public long bytes() {
    return files.stream().mapToLong(DataFile::bytes).sum();
  }

  public long containers() {
    return files.stream().mapToLong(DataFile::containers).sum();
  }

  public FileSet withFiles(List<DataFile> others) {
    return new FileSet(root, schema, others);
  }

  @Override
  public String toString() {
    return files.size() + " files in " + root;
  }
}
