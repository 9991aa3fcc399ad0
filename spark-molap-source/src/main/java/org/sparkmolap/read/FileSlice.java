package org.sparkmolap.read;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.deletion.RowMask;

/**
 * A task's share of a data file, without the file's summaries. The share is {@code from} to {@code
 * to} of {@code containers} parts of those containers that a filter leaves, so that the tasks of a
 * file have equal work wherever in it the rows lie.
 *
 * @param rows all that the file stores
 */
public record FileSlice(
    String path,
    long bytes,
    int tail,
    long rows,
    int containers,
    int from,
    int to,
    @Nullable RowMask mask)
    implements Serializable {
  public static FileSlice whole(DataFile file) {
    return new FileSlice(
        file.path(),
        file.bytes(),
        file.tail(),
        file.storedRows(),
        file.containers(),
        0,
        file.containers(),
        file.mask());
  }

  /** One for each file. */
  static List<FileSlice> whole(FileSet files) {
    List<FileSlice> slices = new ArrayList<>();
    files.forEach(file -> slices.add(whole(file)));
    return slices;
  }

  boolean isWhole() {
    return from == 0 && to == containers;
  }

  FileSlice part(int newFrom, int newTo) {
    return new FileSlice(path, bytes, tail, rows, containers, newFrom, newTo, mask);
  }
}
