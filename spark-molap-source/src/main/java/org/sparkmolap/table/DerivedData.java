package org.sparkmolap.table;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.hadoop.fs.Path;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sparkmolap.format.UnreadableFileException;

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

  private static final Logger LOG = LoggerFactory.getLogger(DerivedData.class);

  /**
   * Finds the derived data of one kind that was made from a table, or that is too damaged to tell.
   */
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
    return unlessDamaged(() -> log.current().map(sources).orElse(List.of()), List.of());
  }

  /** Runs a step of upkeep. Damage here must not hold up the upkeep of a table, which is whole. */
  <R> R unlessDamaged(Supplier<R> step, R otherwise) {
    try {
      return step.get();
    } catch (UnreadableFileException | MetadataFiles.Missing e) {
      LOG.warn("Cannot read the {}, so upkeep leaves it out. Drop it and build it again.", name, e);
      return otherwise;
    }
  }
}
