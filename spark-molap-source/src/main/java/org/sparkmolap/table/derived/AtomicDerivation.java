package org.sparkmolap.table.derived;

import java.io.UncheckedIOException;
import java.util.Optional;
import java.util.Set;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;
import org.sparkmolap.table.log.Commit;
import org.sparkmolap.table.log.CommitConflictException;
import org.sparkmolap.table.log.CommitStateUnknownException;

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
          before.pendingRows() == 0 ? Action.NONE : Action.EXTENDED, before.pendingRows());
    }
    return new Work(
        Action.REBUILT,
        held(next).stream()
            .flatMap(held -> source(held.source()).stream())
            .mapToLong(Source::rowCount)
            .sum());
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
      Set<Path> kept =
          base.map(commit -> LifeCycle.dataFiles(this, commit.state()).keySet()).orElse(Set.of());
      try {
        LifeCycle.dataFiles(this, next).keySet().stream()
            .filter(file -> !kept.contains(file))
            .forEach(log().storage()::delete);
      } catch (UncheckedIOException left) {
        e.addSuppressed(left);
      }
      throw e;
    }
  }
}
