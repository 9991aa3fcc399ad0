package org.sparkmolap.table.upkeep;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.hadoop.fs.Path;
import org.sparkmolap.format.UnreadableFileException;
import org.sparkmolap.table.Manifests;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.derived.Derivation;
import org.sparkmolap.table.derived.LifeCycle;
import org.sparkmolap.table.log.CommitLog;
import org.sparkmolap.table.storage.MetadataFiles;
import org.sparkmolap.table.storage.Storage;

/**
 * Deletes old commits, and then the files that only they refer to. If it stops half-way, what is
 * left are orphans.
 */
public final class Expiry {
  private Expiry() {}

  /** How many of each were deleted. */
  public record Result(long snapshots, long dataFiles, long manifests) {
    public Result plus(Result other) {
      return new Result(
          snapshots + other.snapshots, dataFiles + other.dataFiles, manifests + other.manifests);
    }
  }

  public static Result expire(Table table, Retention retention) {
    List<Long> versions = retention.expired(table.log());
    Manifests manifests = table.manifests();
    Set<Path> retired = new HashSet<>();
    for (long version : versions) {
      table.log().salvage(version).ifPresent(commit -> retired.addAll(manifests.filesOf(commit)));
    }
    Set<Path> dataFiles = new HashSet<>();
    for (Path manifest : retired) {
      try {
        dataFiles.addAll(manifests.dataFiles(manifest).keySet());
      } catch (UnreadableFileException | MetadataFiles.Missing damaged) {
        // Expiry is the way to be rid of it. Its data files become orphans.
      }
    }
    table.log().expire(versions);
    Set<Path> live = versions.isEmpty() ? Set.of() : LiveFiles.of(table, retired);
    return new Result(
        versions.size(),
        deleteDead(table.storage(), dataFiles, live),
        deleteDead(table.storage(), retired, live));
  }

  public static Result expire(Derivation<?> derived, Retention retention) {
    return LifeCycle.unlessDamaged(
        derived, () -> expireStates(derived, retention), new Result(0, 0, 0));
  }

  private static <T> Result expireStates(Derivation<T> derived, Retention retention) {
    CommitLog<T> log = derived.log();
    List<Long> versions = retention.expired(log);
    Set<Path> dataFiles = new HashSet<>();
    for (long version : versions) {
      log.salvage(version)
          .ifPresent(
              commit -> dataFiles.addAll(LifeCycle.dataFiles(derived, commit.state()).keySet()));
    }
    log.expire(versions);
    return new Result(0, deleteDead(log.storage(), dataFiles, LiveFiles.of(derived)), 0);
  }

  private static long deleteDead(Storage storage, Set<Path> files, Set<Path> live) {
    List<Path> dead = files.stream().filter(file -> !live.contains(file)).toList();
    dead.forEach(storage::delete);
    return dead.size();
  }
}
