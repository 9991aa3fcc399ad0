package org.sparkmolap.table.upkeep;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.OrphanAnnouncement;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.derived.Derivation;
import org.sparkmolap.table.derived.LifeCycle;
import org.sparkmolap.table.log.CommitLog;
import org.sparkmolap.table.log.OwnedFolder;
import org.sparkmolap.table.storage.MetadataFiles;
import org.sparkmolap.table.storage.Storage;

/**
 * Finds and deletes files that no commit refers to, as a writer that died leaves them. It looks
 * only in our own folders.
 *
 * @param olderThan no file that was changed since is an orphan
 */
public record Orphans(Instant olderThan, boolean dryRun) {
  /**
   * Builders of derived data take no part in {@link OrphanAnnouncement}s, so only age protects
   * their files.
   */
  private static final Duration LONGEST_BUILD = Duration.ofDays(1);

  public List<Path> remove(Table table) {
    Storage storage = table.storage();
    Path root = table.folder();
    List<Path> data = old(storage, new Path(root, DataFile.FOLDER), Duration.ZERO);
    List<Path> metadata = new ArrayList<>(leftovers(table.log()));
    metadata.addAll(old(storage, table.manifests().folder(), LiveFiles.COMMIT_WINDOW));
    metadata.addAll(old(storage, OrphanAnnouncement.folder(table), LONGEST_BUILD));

    Set<Path> live = LiveFiles.of(table, Set.of());
    List<Path> orphans = without(data, live);
    if (!dryRun && !orphans.isEmpty()) {
      Path announcement = OrphanAnnouncement.announce(table, orphans);
      orphans = without(orphans, LiveFiles.of(table, Set.of()));
      delete(storage, root, orphans);
      storage.delete(announcement);
    }
    List<Path> unused = without(metadata, live);
    delete(storage, root, unused);
    return Stream.concat(orphans.stream(), unused.stream()).toList();
  }

  public List<Path> remove(Derivation<?> derived) {
    CommitLog<?> log = derived.log();
    List<Path> candidates = new ArrayList<>(leftovers(log));
    candidates.addAll(old(log.storage(), new Path(log.root(), DataFile.FOLDER), LONGEST_BUILD));
    List<Path> orphans =
        LifeCycle.unlessDamaged(
            derived, () -> without(candidates, LiveFiles.of(derived)), List.of());
    delete(log.storage(), log.root(), orphans);
    return orphans;
  }

  /** What interrupted commits and drops have left. */
  private List<Path> leftovers(CommitLog<?> log) {
    Storage storage = log.storage();
    List<Path> files = new ArrayList<>();
    old(storage, new Path(log.root(), CommitLog.FOLDER), LiveFiles.COMMIT_WINDOW).stream()
        .filter(file -> file.getName().endsWith(MetadataFiles.TEMPORARY_SUFFIX))
        .forEach(files::add);
    storage.names(log.root()).stream()
        .filter(name -> name.startsWith(OwnedFolder.TRASH_PREFIX))
        .forEach(name -> files.addAll(old(storage, new Path(log.root(), name), Duration.ZERO)));
    return files;
  }

  private List<Path> old(Storage storage, Path folder, Duration minimumAge) {
    long cutoff =
        Math.min(olderThan.toEpochMilli(), System.currentTimeMillis() + 1 - minimumAge.toMillis());
    return storage.filesUnder(folder).stream()
        .filter(file -> file.modifiedMillis() < cutoff)
        .map(Storage.StoredFile::path)
        .toList();
  }

  private static List<Path> without(List<Path> files, Set<Path> live) {
    return files.stream().filter(file -> !live.contains(file)).distinct().sorted().toList();
  }

  private void delete(Storage storage, Path root, List<Path> files) {
    if (!dryRun) {
      storage.checkWritable(root);
      files.forEach(storage::delete);
    }
  }
}
