package org.sparkmolap.table.upkeep;

import com.google.common.collect.Streams;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.sparkmolap.table.OrphanAnnouncement;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.derived.Derivation;
import org.sparkmolap.table.derived.LifeCycle;
import org.sparkmolap.table.log.CommitLog;
import org.sparkmolap.table.log.OwnedFolder;
import org.sparkmolap.table.manifest.Manifests;
import org.sparkmolap.table.storage.Location;
import org.sparkmolap.table.storage.MetadataFiles;
import org.sparkmolap.table.storage.Storage;
import scala.Tuple2;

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
    List<Path> metadata = new ArrayList<>(leftovers(table.log()));
    metadata.addAll(old(storage, OrphanAnnouncement.folder(table), LONGEST_BUILD));
    List<Path> manifests = old(storage, table.manifests().folder(), LiveFiles.COMMIT_WINDOW);
    Found found =
        LiveFiles.of(
            table, Set.of(), live -> find(table.location(), manifests, Duration.ZERO, live));
    List<Path> orphans = paths(table.location(), found.dataFiles());
    if (!dryRun && !orphans.isEmpty()) {
      Path announcement = OrphanAnnouncement.announce(table, orphans);
      orphans =
          LiveFiles.of(
              table,
              Set.of(),
              live -> {
                Inventory inventory = Inventory.of(table.location(), live.manifests().values());
                return paths(
                    table.location(),
                    inventory.bag(found.dataFiles()).minus(live.dataFiles(inventory)).collect());
              });
      delete(table.location(), orphans);
      storage.deleteFiles(List.of(announcement));
    }
    metadata.addAll(found.manifests());
    delete(table.location(), metadata);
    return Stream.concat(orphans.stream(), metadata.stream().sorted()).toList();
  }

  public List<Path> remove(Derivation<?> derived) {
    CommitLog<?> log = derived.log();
    Location root = log.location();
    List<Path> manifests = old(log.storage(), new Manifests(root).folder(), LONGEST_BUILD);
    List<Path> orphans =
        LifeCycle.unlessDamaged(
            derived,
            () -> {
              Found found =
                  LiveFiles.of(derived, live -> find(root, manifests, LONGEST_BUILD, live));
              return Stream.of(leftovers(log), paths(root, found.dataFiles()), found.manifests())
                  .flatMap(List::stream)
                  .sorted()
                  .toList();
            },
            List.of());
    delete(root, orphans);
    return orphans;
  }

  private record Found(List<Tuple2<String, String>> dataFiles, List<Path> manifests) {}

  /** A file that is committed while this runs may be among them, unless its age protects it. */
  private Found find(Location root, List<Path> manifests, Duration minimumAge, LiveFiles live) {
    Inventory inventory = Inventory.of(root, live.manifests().values());
    return new Found(
        inventory.storedBefore(cutoff(minimumAge)).minus(live.dataFiles(inventory)).collect(),
        manifests.stream().filter(file -> !live.includeManifest(file.getName())).toList());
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
    long cutoff = cutoff(minimumAge);
    return Streams.stream(storage.filesUnder(folder))
        .filter(file -> file.modifiedMillis() < cutoff)
        .map(Storage.StoredFile::path)
        .toList();
  }

  private long cutoff(Duration minimumAge) {
    return Math.min(
        olderThan.toEpochMilli(), System.currentTimeMillis() + 1 - minimumAge.toMillis());
  }

  private static List<Path> paths(Location root, List<Tuple2<String, String>> files) {
    return files.stream().map(file -> Inventory.location(root, file)).sorted().toList();
  }

  private void delete(Location root, List<Path> files) {
    if (!dryRun) {
      root.storage().checkWritable(root.path());
      root.storage().deleteFiles(files);
    }
  }
}
