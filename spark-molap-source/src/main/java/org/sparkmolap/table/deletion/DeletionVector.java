package org.sparkmolap.table.deletion;

import java.io.Serializable;
import org.apache.hadoop.fs.Path;
import org.sparkmolap.table.DataFile;

/**
 * Where a set of positions in one data file is stored.
 *
 * @param path of a {@link VectorFile}, relative to the same root as the data file's
 * @param fileBytes the length of all of that file
 * @param rows how many positions it holds
 */
public record DeletionVector(String path, long fileBytes, long offset, int length, long rows)
    implements Serializable {
  public DeletionVector {
    DataFile.checkInsideRoot(path);
  }

  public Path location(Path root) {
    return new Path(root, path);
  }
}
