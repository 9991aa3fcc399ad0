package org.sparkmolap.refresh;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sparkmolap.table.DataFile;

/**
 * Chooses the files of derived data that a refresh writes again, so that a bucket has few files and
 * few deleted rows however many refreshes there were. A row is written again only when its file has
 * doubled, or has lost a fixed share.
 */
public final class SmallFiles {
  private static final int MERGE_AT = 3;

  /** Opening a file of this size costs little beside reading it. */
  private static final long LARGE_BYTES = 32 << 20;

  private static final double MOST_DELETED = 0.2;

  private SmallFiles() {}

  /** The files after a merge, which is given those to write again and returns the new ones. */
  public static List<DataFile> merged(List<DataFile> files, UnaryOperator<List<DataFile>> merge) {
    List<DataFile> chosen = new ArrayList<>();
    files.stream()
        .collect(Collectors.groupingBy(DataFile::bucket))
        .values()
        .forEach(bucket -> chosen.addAll(choose(bucket)));
    Set<DataFile> gone = Set.copyOf(chosen);
    return chosen.isEmpty()
        ? files
        : Stream.concat(
                files.stream().filter(file -> !gone.contains(file)), merge.apply(chosen).stream())
            .toList();
  }

  /**
   * The smallest files up to the last that is no larger than all before it, if they are several.
   */
  private static List<DataFile> choose(List<DataFile> bucket) {
    List<DataFile> small =
        bucket.stream()
            .filter(file -> file.bytes() < LARGE_BYTES)
            .sorted(Comparator.comparingLong(DataFile::rows))
            .toList();
    int run = 0;
    long before = 0;
    for (int i = 0; i < small.size(); i++) {
      if (small.get(i).rows() <= before) {
        run = i + 1;
      }
      before += small.get(i).rows();
    }
    return Stream.concat(
            small.stream().limit(run >= MERGE_AT ? run : 0),
            bucket.stream()
                .filter(
                    file -> (double) file.hiddenRows() > MOST_DELETED * (double) file.storedRows()))
        .distinct()
        .toList();
  }
}
