package org.sparkmolap.table.deletion;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.storage.Location;

/**
 * Rows that tasks have chosen for deletion. They lie in files of their own, which no commit ever
 * names, until {@link Marking} joins them to the data files' vectors.
 *
 * @param byFile by the {@linkplain RowAddress#keyOf key} of a data file
 */
public record Marks(Map<Long, List<DeletionVector>> byFile) implements Serializable {
  public static final Marks NONE = new Marks(Map.of());

  public static Marks union(List<Marks> parts) {
    Map<Long, List<DeletionVector>> all = new HashMap<>();
    for (Marks part : parts) {
      part.byFile.forEach(
          (file, vectors) -> all.computeIfAbsent(file, first -> new ArrayList<>()).addAll(vectors));
    }
    return new Marks(all);
  }

  public boolean isEmpty() {
    return byFile.isEmpty();
  }

  /** The files that have a marked row, among those that the tasks may have read. */
  public List<DataFile> filesAmong(FileSet scanned) {
    List<DataFile> found = isEmpty() ? List.of() : scanned.files(file -> !of(file).isEmpty());
    if (found.size() != byFile.size()) {
      throw new IllegalStateException(
          "Rows of %d files were marked, but %d have their keys"
              .formatted(byFile.size(), found.size()));
    }
    return found;
  }

  List<DeletionVector> of(DataFile file) {
    return byFile.getOrDefault(RowAddress.keyOf(file.path()), List.of());
  }

  /** Deletes the files that hold them. */
  public void discard(Location root) {
    root.storage()
        .discard(
            byFile.values().stream()
                .flatMap(List::stream)
                .map(vector -> vector.location(root.path()))
                .distinct()
                .toList());
  }
}
