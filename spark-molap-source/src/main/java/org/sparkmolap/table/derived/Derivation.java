package org.sparkmolap.table.derived;

import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.SparkSession;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.DataVersion;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.log.CommitLog;

/**
 * One layout, cube or index, which need not exist. With this, {@link LifeCycle} and the upkeep of
 * tables take care of it. Most kinds implement {@link AtomicDerivation}.
 *
 * @param <T> the state that it commits
 */
public interface Derivation<T> {
  /** Such as "cube". */
  String kind();

  /** Tells it from all others of its kind in the warehouse. */
  String name();

  /** What the upkeep of one of its tables calls it. */
  default String label() {
    return kind() + " " + name();
  }

  CommitLog<T> log();

  /** Further logs that it keeps, which name no data files. */
  default List<CommitLog<?>> spareLogs() {
    return List.of();
  }

  /**
   * Every data file that a state refers to. They lie in {@link DataFile#FOLDER} under the log's
   * root.
   */
  List<FileSet> files(T state);

  /** The versions that a state was made from. Compaction keeps later rows apart from them. */
  List<Held> held(T state);

  /** A version of the source with this name. */
  record Held(String source, DataVersion version) {}

  /** One of its sources as it stands now; empty if that has gone. */
  Optional<Source> source(String name);

  /** A kind overrides this if more than its sources' rows decide whether a state is of use. */
  default Freshness freshness(T state) {
    return held(state).stream()
        .map(
            held ->
                source(held.source())
                    .map(source -> Freshness.of(held.version(), source))
                    .orElse(Freshness.invalid(0)))
        .reduce(Freshness.FRESH, Freshness::and);
  }

  /** Brings it up to date. It exists, and after a failure it is still as useful as before. */
  Work refresh(SparkSession spark);

  /** Brings it up to date if that takes only its sources' changes, and tells whether it does. */
  boolean catchUp(SparkSession spark);

  /** What a refresh did, and how many rows of the sources it took in. */
  record Work(Action action, long rowsRead) {}

  /** From least to most work. */
  enum Action {
    NONE,
    EXTENDED,
    REBUILT
  }
}
