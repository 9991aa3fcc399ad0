package org.sparkmolap.table.upkeep;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.sparkmolap.store.Requests;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.derived.Derivation;
import org.sparkmolap.table.derived.LifeCycle;
import org.sparkmolap.table.log.Commit;
import org.sparkmolap.table.log.CommitLog;
import org.sparkmolap.table.manifest.FileList;
import org.sparkmolap.table.manifest.ManifestRef;
import org.sparkmolap.table.manifest.Manifests;
import org.sparkmolap.table.storage.Location;

/**
 * Deletes old commits, and then the files that only they refer to. If it stops half-way, what is
 * left are orphans.
 */
public final class Expiry {
  private Expiry() {}

  /** How many of each were deleted. */
  public record Result(long snapshots, long dataFiles, long manifests) {
    static final Result NOTHING = new Result(0, 0, 0);

    public Result plus(Result other) {
      return new Result(
          snapshots + other.snapshots, dataFiles + other.dataFiles, manifests + other.manifests);
    }
  }

  public static Result expire(Table table, Retention retention) {
    List<Long> versions = retention.expired(table.log());
    if (versions.isEmpty()) {
      return Result.NOTHING;
    }
    Retired retired = Retired.of(table.log(), versions, state -> FileList.listedBy(state.roots()));
    table.log().expire(versions);
    Result deleted = LiveFiles.of(table, retired.manifests().keySet(), retired::deleteAllBut);
    return deleted.plus(new Result(versions.size(), 0, 0));
  }

  public static Result expire(Derivation<?> derived, Retention retention) {
    return LifeCycle.unlessDamaged(derived, () -> expireStates(derived, retention), Result.NOTHING);
  }

  private static <T> Result expireStates(Derivation<T> derived, Retention retention) {
    List<Long> versions = retention.expired(derived.log());
    if (versions.isEmpty()) {
      return Result.NOTHING;
    }
    Retired retired =
        Retired.of(derived.log(), versions, state -> LifeCycle.files(derived, state).list());
    derived.log().expire(versions);
    return LiveFiles.of(derived, retired::deleteAllBut);
  }

  /**
   * What the expiring commits refer to. Expiry is the way to be rid of damage, whose files become
   * orphans.
   */
  private record Retired(
      Location root, Map<String, ManifestRef> manifests, List<DataFile> unlisted) {
    static <T> Retired of(CommitLog<T> log, List<Long> versions, Function<T, FileList> files) {
      Set<ManifestRef> roots = new HashSet<>();
      Set<DataFile> unlisted = new HashSet<>();
      for (Optional<Commit<T>> found :
          Requests.ahead(log.storage().client(), versions, log::salvage)) {
        FileList list = found.map(commit -> files.apply(commit.state())).orElse(FileList.EMPTY);
        roots.addAll(list.manifests());
        unlisted.addAll(list.unlisted());
      }
      return new Retired(
          log.location(),
          LiveFiles.salvage(new Manifests(log.location()), roots),
          List.copyOf(unlisted));
    }

    Result deleteAllBut(LiveFiles live) {
      List<ManifestRef> dead =
          manifests.values().stream().filter(ref -> !live.includeManifest(ref.name())).toList();
      if (dead.isEmpty() && unlisted.isEmpty()) {
        return Result.NOTHING;
      }
      Inventory inventory =
          Inventory.of(
              root, Stream.concat(dead.stream(), live.manifests().values().stream()).toList());
      long dataFiles =
          Inventory.delete(
              inventory
                  .salvagedFrom(dead)
                  .plus(inventory.of(unlisted))
                  .minus(live.dataFiles(inventory)));
      root.storage()
          .deleteFiles(dead.stream().map(ref -> new Manifests(root).file(ref.name())).toList());
      return new Result(0, dataFiles, dead.size());
    }
  }
}
