package org.sparkmolap.table;

import java.io.Serializable;
import java.util.Map;
import org.apache.hadoop.fs.Path;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.format.ColumnSummary;

/**
 * An immutable file of containers.
 *
 * @param path where it lies, relative to the root of its {@link FileSet}
 * @param bucket the bucket of all its rows, or {@link #NO_BUCKET}
 * @param summaries by column id; a column that was added after the file was written has none
 */
public record DataFile(
    String path,
    long rows,
    long bytes,
    int containers,
    int bucket,
    Map<Integer, ColumnSummary> summaries)
    implements Serializable {
  public static final int NO_BUCKET = -1;

  /** The folder of a root under which data files lie, at any depth. */
  public static final String FOLDER = "data";

  public static final String SUFFIX = ".molap";

  public DataFile {
    // Expiry deletes by this path, so it must not lead out of the root.
    if (path.startsWith("/") || path.contains(":") || ("/" + path + "/").contains("/../")) {
      throw SourceError.DATA_FILE_OUTSIDE_TABLE.with(path).illegalArgument();
    }
  }

  public Path location(Path root) {
    return new Path(root, path);
  }
}
