package org.sparkmolap.table;

import java.util.List;
import java.util.function.Function;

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

  List<DataVersion> currentSources() {
    return log.current().map(sources).orElse(List.of());
  }
}
