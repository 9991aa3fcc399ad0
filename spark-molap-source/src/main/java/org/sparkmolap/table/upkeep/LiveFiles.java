package org.sparkmolap.table.upkeep;

import com.google.common.base.Throwables;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.sparkmolap.format.UnreadableFileException;
import org.sparkmolap.store.Requests;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.derived.Derivation;
import org.sparkmolap.table.derived.LifeCycle;
import org.sparkmolap.table.manifest.FileList;
import org.sparkmolap.table.manifest.Manifest;
import org.sparkmolap.table.manifest.ManifestRef;
import org.sparkmolap.table.manifest.Manifests;
import org.sparkmolap.table.storage.MetadataFiles;
import org.sparkmolap.table.storage.Storage;

/**
 * The files that must stay. For a table these include all under any young manifest, which a writer
 * may be about to commit.
 *
 * @param manifests those of the commits, by name
 * @param pending the young ones that no commit has
 * @param doubtful those under pending ones, which may be missing
 * @param unlisted the data files that a state or a pending manifest names itself
 */
record LiveFiles(
    Map<String, ManifestRef> manifests,
    Set<String> pending,
    Map<String, ManifestRef> doubtful,
    List<DataFile> unlisted) {
  /** Far longer than a writer tries to commit. */
  static final Duration COMMIT_WINDOW = Duration.ofHours(1);

  private static final int ATTEMPTS = 20;

  /**
   * Finds those of a table and works with them. That starts again if a manifest has gone meanwhile,
   * so the work must delete nothing until it has all of {@link #dataFiles}.
   *
   * @param retired manifests that were committed once, so that no writer is about to
   */
  static <R> R of(Table table, Set<String> retired, Function<LiveFiles, R> work) {
    return persisting(() -> work.apply(find(table, retired)));
  }

  /** The same for all states of a layout, cube or index. */
  static <T, R> R of(Derivation<T> derived, Function<LiveFiles, R> work) {
    return persisting(
        () -> {
          List<FileList> lists =
              derived.log().retained().stream()
                  .map(commit -> LifeCycle.files(derived, commit.state()).list())
                  .toList();
          Manifests manifests = new Manifests(derived.log().location());
          return work.apply(
              new LiveFiles(
                  manifests.reachable(
                      lists.stream().flatMap(list -> list.manifests().stream()).toList()),
                  Set.of(),
                  Map.of(),
                  lists.stream().flatMap(list -> list.unlisted().stream()).distinct().toList()));
        });
  }

  /** These manifests and all under them, but for those under a branch that is lost or damaged. */
  static Map<String, ManifestRef> salvage(Manifests manifests, Collection<ManifestRef> roots) {
    return manifests.reachable(
        roots,
        branch -> {
          try {
            return manifests.read(branch).children();
          } catch (UnreadableFileException | MetadataFiles.Missing damaged) {
            return List.of();
          }
        });
  }

  boolean includeManifest(String name) {
    return manifests.containsKey(name) || pending.contains(name) || doubtful.containsKey(name);
  }

  FileBag dataFiles(Inventory inventory) {
    return inventory
        .listedBy(manifests.values())
        .plus(inventory.salvagedFrom(doubtful.values()))
        .plus(inventory.of(unlisted));
  }

  private static <R> R persisting(Supplier<R> work) {
    for (int attempt = 1; ; attempt++) {
      try {
        return work.get();
      } catch (Exception e) { // Spark throws checked exceptions that it does not declare.
        // Unless it is lost, its commit has expired and its files are in a later one.
        if (attempt == ATTEMPTS
            || Throwables.getCausalChain(e).stream()
                .noneMatch(MetadataFiles.Missing.class::isInstance)) {
          throw e;
        }
      }
    }
  }

  private static LiveFiles find(Table table, Set<String> retired) {
    Manifests manifests = table.manifests();
    long youngSince = System.currentTimeMillis() - COMMIT_WINDOW.toMillis();
    // Listed before the snapshots are read, so that a manifest cannot pass between the two.
    Set<String> pending = new HashSet<>();
    for (Storage.StoredFile file : table.storage().filesUnder(manifests.folder())) {
      String name = file.path().getName();
      if (file.modifiedMillis() >= youngSince
          && ManifestRef.isName(name)
          && !retired.contains(name)) {
        pending.add(name);
      }
    }
    Map<String, ManifestRef> live = committed(table);
    pending.removeAll(live.keySet());

    List<ManifestRef> below = new ArrayList<>();
    List<DataFile> files = new ArrayList<>();
    int read = 0;
    for (Optional<Manifest> found :
        Requests.ahead(
            table.storage().client(), List.copyOf(pending), name -> readPending(manifests, name))) {
      if (found.isPresent()) {
        found.get().entries().forEach(entry -> files.add(entry.file().withSummariesOf(List.of())));
        found.get().children().forEach(child -> below.add(child.ref()));
        read++;
      }
    }
    if (read < pending.size()) {
      // A writer deletes its spare manifests only when it has committed or given up.
      live.putAll(committed(table));
    }
    Map<String, ManifestRef> doubtful = salvage(manifests, below);
    doubtful.keySet().removeAll(live.keySet());
    return new LiveFiles(live, pending, doubtful, files);
  }

  private static Map<String, ManifestRef> committed(Table table) {
    return table
        .manifests()
        .reachable(
            table.log().retained().stream()
                .flatMap(commit -> commit.state().roots().stream())
                .toList());
  }

  /**
   * Empty if it has gone, or is unfinished. Its writer has then yet to check that its files are
   * still there.
   */
  private static Optional<Manifest> readPending(Manifests manifests, String name) {
    try {
      return Optional.of(manifests.readFromStorage(name, 0));
    } catch (UnreadableFileException | MetadataFiles.Missing e) {
      return Optional.empty();
    }
  }
}
