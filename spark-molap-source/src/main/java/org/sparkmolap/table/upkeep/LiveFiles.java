package org.sparkmolap.table.upkeep;

import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import org.apache.hadoop.fs.Path;
import org.sparkmolap.format.UnreadableFileException;
import org.sparkmolap.table.Manifests;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.derived.Derivation;
import org.sparkmolap.table.derived.LifeCycle;
import org.sparkmolap.table.storage.MetadataFiles;
import org.sparkmolap.table.storage.Storage;

/**
 * Finds the files that must stay. For a table these include the files of any young manifest, which
 * a writer may be about to commit.
 */
final class LiveFiles {
  /** Far longer than a writer tries to commit. */
  static final Duration COMMIT_WINDOW = Duration.ofHours(1);

  private static final int ATTEMPTS = 20;

  private LiveFiles() {}

  /**
   * The manifests and data files of a table.
   *
   * @param retired manifests that were committed once, so that no writer is about to
   */
  static Set<Path> of(Table table, Set<Path> retired) {
    for (int attempt = 1; ; attempt++) {
      try {
        return find(table, retired);
      } catch (MetadataFiles.Missing missing) {
        // Unless it is lost, its files have moved to a manifest that was not there yet.
        if (attempt == ATTEMPTS) {
          throw missing;
        }
      }
    }
  }

  /** The data files of all states of a layout, cube or index. */
  static <T> Set<Path> of(Derivation<T> derived) {
    Set<Path> live = new HashSet<>();
    derived
        .log()
        .retained()
        .forEach(commit -> live.addAll(LifeCycle.dataFiles(derived, commit.state()).keySet()));
    return live;
  }

  private static Set<Path> find(Table table, Set<Path> retired) {
    Manifests manifests = table.manifests();
    long youngSince = System.currentTimeMillis() - COMMIT_WINDOW.toMillis();
    // Listed before the snapshots are read, so that a manifest cannot pass between the two.
    Set<Path> pending = new HashSet<>();
    for (Storage.StoredFile file : table.storage().filesUnder(manifests.folder())) {
      if (file.modifiedMillis() >= youngSince && !retired.contains(file.path())) {
        pending.add(file.path());
      }
    }
    Set<Path> committed = new HashSet<>();
    table.log().retained().forEach(commit -> committed.addAll(manifests.filesOf(commit)));
    pending.removeAll(committed);

    Set<Path> live = new HashSet<>(committed);
    live.addAll(pending);
    committed.forEach(manifest -> live.addAll(manifests.dataFiles(manifest).keySet()));
    for (Path manifest : pending) {
      try {
        live.addAll(manifests.dataFiles(manifest).keySet());
      } catch (UnreadableFileException unfinished) {
        // Its writer has yet to check that its files are still there.
      }
    }
    return live;
  }
}
