package org.sparkmolap.table;

import java.io.Serializable;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.format.ColumnSummary;

/**
 * An immutable file of containers. No name is used twice, so two are equal when their paths are.
 *
 * @param path where it lies, relative to the root of its {@link FileSet}
 * @param bucket the bucket of all its rows, or {@link #NO_BUCKET}
 * @param tail how many bytes at its end a scan reads first, which hold the indexes and the footer;
 *     0 if that is not known
 * @param summaries by column id; a column that was added after the file was written has none
 */
public record DataFile(
    String path,
    long rows,
    long bytes,
    int containers,
    int bucket,
    int tail,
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

  /** With the summaries of these fields alone. Unlike this, it keeps no manifest in memory. */
  public DataFile withSummariesOf(Collection<Integer> fields) {
    Map<Integer, ColumnSummary> kept = new HashMap<>();
    for (int field : fields) {
      ColumnSummary summary = summaries.get(field);
      if (summary != null) {
        kept.put(field, summary);
      }
    }
    return new DataFile(path, rows, bytes, containers, bucket, tail, kept);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof DataFile that && path.equals(that.path);
  }

  @Override
  public int hashCode() {
    return path.hashCode();
  }
}
