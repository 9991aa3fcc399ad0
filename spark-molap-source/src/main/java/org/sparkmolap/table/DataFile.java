package org.sparkmolap.table;

import java.io.Serializable;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.format.ColumnSummary;
import org.sparkmolap.table.deletion.DeletionVector;
import org.sparkmolap.table.deletion.RowMask;

/**
 * The rows of an immutable file of containers. No name is used twice, so two are equal when their
 * paths and their masks are.
 *
 * @param path where it lies, relative to the root of its {@link FileSet}
 * @param rows those that the mask does not hide
 * @param bucket the bucket of all its rows, or {@link #NO_BUCKET}
 * @param tail how many bytes at its end a scan reads first, which hold the indexes and the footer;
 *     0 if that is not known
 * @param summaries of all stored rows, by column id; a column that was added after the file was
 *     written has none
 * @param mask null if no row is hidden
 */
public record DataFile(
    String path,
    long rows,
    long bytes,
    int containers,
    int bucket,
    int tail,
    Map<Integer, ColumnSummary> summaries,
    @Nullable RowMask mask)
    implements Serializable {
  public static final int NO_BUCKET = -1;

  /** The folder of a root under which data files lie, at any depth. */
  public static final String FOLDER = "data";

  public static final String SUFFIX = ".molap";

  public DataFile {
    checkInsideRoot(path);
  }

  /** A file as it was written. */
  public DataFile(
      String path,
      long rows,
      long bytes,
      int containers,
      int bucket,
      int tail,
      Map<Integer, ColumnSummary> summaries) {
    this(path, rows, bytes, containers, bucket, tail, summaries, null);
  }

  /** Expiry deletes by stored paths, so none may lead out of its root. */
  public static void checkInsideRoot(String path) {
    if (path.startsWith("/") || path.contains(":") || ("/" + path + "/").contains("/../")) {
      throw SourceError.DATA_FILE_OUTSIDE_TABLE.with(path).illegalArgument();
    }
  }

  public Path location(Path root) {
    return new Path(root, path);
  }

  public long hiddenRows() {
    return mask == null ? 0 : mask.hidden();
  }

  public long storedRows() {
    return rows + hiddenRows();
  }

  /** Of a file that a commit lists. No commit has another kind of mask. */
  public Optional<DeletionVector> deletions() {
    if (mask != null && (mask.only() != null || mask.without().size() != 1)) {
      throw new IllegalStateException("These are not the rows of a commit: " + mask);
    }
    return Optional.ofNullable(mask).map(stored -> stored.without().get(0));
  }

  /** The lengths of the files that it takes to read it, by their paths. */
  public Map<String, Long> storedIn() {
    return deletions()
        .map(vector -> Map.of(path, bytes, vector.path(), vector.fileBytes()))
        .orElseGet(() -> Map.of(path, bytes));
  }

  /** The stored rows under another mask, or all of them. */
  public DataFile masked(@Nullable RowMask other) {
    return new DataFile(
        path,
        storedRows() - (other == null ? 0 : other.hidden()),
        bytes,
        containers,
        bucket,
        tail,
        summaries,
        other);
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
    return new DataFile(path, rows, bytes, containers, bucket, tail, kept, mask);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof DataFile that
        && path.equals(that.path)
        && Objects.equals(mask, that.mask);
  }

  @Override
  public int hashCode() {
    return path.hashCode();
  }
}
