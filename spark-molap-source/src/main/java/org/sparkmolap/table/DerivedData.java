package org.sparkmolap.table;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.hadoop.fs.Path;

/**
 * A layout, cube or index as upkeep sees it. With this, {@code verify}, {@code expire_snapshots},
 * {@code remove_orphan_files} and {@code rewrite_data_files} take care of it. Its data files must
 * lie in {@link DataFile#FOLDER} under the log's root.
 *
 * @param name for reports, such as "cube daily"
 * @param fileSets every data file that a state refers to
 * @param sources the data versions that a state was derived from; compaction keeps later appends
 *     apart from them, so that {@link Table#appendedSince} still answers
 */
public record DerivedData<T>(
    String name,
    CommitLog<T> log,
    Function<T, List<FileSet>> fileSets,
    Function<T, List<DataVersion>> sources) {

  /** Finds the derived data of one kind that was made from a table. */
  public interface Finder {
    List<DerivedData<?>> derivedFrom(Table table);
  }

  /** The data files of a state, by location. */
  Map<Path, DataFile> files(Commit<T> commit) {
    Map<Path, DataFile> files = new LinkedHashMap<>();
    for (FileSet set : fileSets.apply(commit.state())) {
      set.files().forEach(file -> files.put(file.location(set.root()), file));
    }
    return files;
  }

  List<DataVersion> currentSources() {
    return log.current().map(sources).orElse(List.of());
  }
}
