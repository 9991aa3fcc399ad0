package org.sparkmolap.index;

import java.io.UncheckedIOException;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.fs.Path;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sparkmolap.format.UnreadableFileException;
import org.sparkmolap.table.log.CommitLog;
import org.sparkmolap.table.log.CommitStateUnknownException;
import org.sparkmolap.table.storage.Storage;

/**
 * A second copy of an index's path. A look-up names only the index, so without this a damaged log
 * would leave no way to answer it from the tables. Nothing else depends on the copy, and so a
 * failure to keep it fails no call.
 */
final class SparePath {
  private static final String FOLDER = "_path";
  private static final Logger LOG = LoggerFactory.getLogger(SparePath.class);

  /** The steps have no primary keys, since those can change while the path cannot. */
  record Steps(List<Step> steps) {}

  private final CommitLog<Steps> log;

  SparePath(Storage storage, Path index) {
    this.log = new CommitLog<>(storage, new Path(index, FOLDER), Steps.class);
  }

  CommitLog<Steps> log() {
    return log;
  }

  /** Empty if there is no copy that can be read. */
  Optional<List<Step>> read() {
    try {
      return log.current().map(Steps::steps);
    } catch (UnreadableFileException | UncheckedIOException e) {
      return Optional.empty();
    }
  }

  /** Writes the copy, unless it is there. */
  void keep(List<Step> path) {
    List<Step> steps =
        path.stream().map(step -> new Step(step.table(), step.column(), List.of())).toList();
    try {
      if (!read().equals(Optional.of(steps))) {
        discard();
        log.commit(base -> new Steps(steps));
      }
    } catch (UncheckedIOException | CommitStateUnknownException e) {
      LOG.warn("Cannot write {}; refresh_index will try again", log.root(), e);
    }
  }

  /** What a dropped index of the same name has left must not pass for a new index's path. */
  void discard() {
    log.storage().delete(log.root());
  }
}
