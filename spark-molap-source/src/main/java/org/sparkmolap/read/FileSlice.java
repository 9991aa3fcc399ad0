package org.sparkmolap.read;

import java.io.Serializable;
import org.sparkmolap.table.DataFile;

/**
 * A task's share of a data file, without the file's summaries. The share is {@code from} to {@code
 * to} of {@code containers} parts of those containers that a filter leaves, so that the tasks of a
 * file have equal work wherever in it the rows lie.
 */
public record FileSlice(String path, long bytes, long rows, int containers, int from, int to)
    implements Serializable {

  public static FileSlice whole(DataFile file) {
    return of(file, 0, file.containers());
  }

  static FileSlice of(DataFile file, int from, int to) {
    return new FileSlice(file.path(), file.bytes(), file.rows(), file.containers(), from, to);
  }
}
