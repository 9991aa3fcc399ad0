package org.sparkmolap.table.derived;

import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;
import org.sparkmolap.format.UnreadableFileException;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.log.Commit;
import org.sparkmolap.table.log.CommitConflictException;
import org.sparkmolap.table.log.CommitStateUnknownException;
import org.sparkmolap.table.manifest.FileList;

/**
 * Derived data whose every refresh is one commit. It says how to make a state, and this does the
 * rest.
 */
public interface AtomicDerivation<T> extends Derivation<T> {
  /**
   * Writes what a state lacks of its sources' newest rows. Empty, with nothing written, if that
   * takes more than their changes.
   */
  Optional<T> extend(SparkSession spark, T state);

  /** Like {@link #extend}, but it passes over reasons to rebuild that only concern speed. */
  default Optional<T> follow(SparkSession spark, T state) {
    return extend(spark, state);
  }

  /** Writes anew, from all of the sources' rows, what a state defines. */
  T rebuild(SparkSession spark, T state);

  /** The error for a commit that another writer's has ruled out. */
  default CommitConflictException conflict() {
    return new CommitConflictException(
        "build " + this, "another writer created, refreshed or dropped it meanwhile");
  }

  @Override
  default Work refresh(SparkSession spark) {
    Commit<T> base = log().latest().orElseThrow(this::conflict);
    Freshness before = freshness(base.state());
    Optional<T> extended = extend(spark, base.state());
    T next = commit(Optional.of(base), extended.orElseGet(() -> rebuild(spark, base.state())));
    if (extended.isPresent()) {
      return new Work(
          before.state() == Freshness.State.FRESH ? Action.NONE : Action.EXTENDED,
          before.pendingRows());
    }
    return new Work(
        Action.REBUILT,
        held(next).stream()
            .flatMap(held -> source(held.source()).stream())
            .mapToLong(Source::rowCount)
            .sum());
  }

  @Override
  default boolean catchUp(SparkSession spark) {
    Commit<T> base = log().latest().orElseThrow(this::conflict);
    Optional<T> next = follow(spark, base.state());
    next.ifPresent(state -> commit(Optional.of(base), state));
    return next.isPresent();
  }

  /**
   * Commits a state right after the one that it was built on, since only that one keeps the files
   * which they share from expiry. If it fails, the state's new files are deleted.
   */
  default T commit(Optional<Commit<T>> base, T next) {
    if (base.isPresent() && base.get().state().equals(next)) {
      return base.get().state();
    }
    try {
      return log()
          .commit(
              latest -> {
                if (!latest.map(Commit::id).equals(base.map(Commit::id))) {
                  throw conflict();
                }
                return next;
              })
          .state();
    } catch (CommitStateUnknownException e) {
      throw e;
    } catch (RuntimeException e) {
      try {
        FileSet files = LifeCycle.files(this, next);
        FileSet kept =
            base.map(commit -> LifeCycle.files(this, commit.state()))
                .orElse(files.with(FileList.EMPTY));
        Set<String> paths = new HashSet<>();
        files.differingFrom(kept).forEach(file -> paths.addAll(file.storedIn().keySet()));
        kept.forEach(file -> paths.removeAll(file.storedIn().keySet()));
        List<Path> unused = new ArrayList<>();
        paths.forEach(path -> unused.add(new Path(files.root(), path)));
        files
            .manifests()
            .unshared(files.list().manifests(), kept.list().manifests())
            .forEach(manifest -> unused.add(files.manifests().file(manifest.name())));
        log().storage().deleteFiles(unused);
      } catch (UncheckedIOException | UnreadableFileException left) {
        e.addSuppressed(left);
      }
      throw e;
    }
  }
}
