package org.sparkmolap.table.upkeep;

import com.google.common.collect.Iterables;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import org.apache.hadoop.fs.Path;
import org.sparkmolap.format.UnreadableFileException;
import org.sparkmolap.store.Requests;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.OrphanAnnouncement;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.derived.Derivation;
import org.sparkmolap.table.derived.LifeCycle;
import org.sparkmolap.table.log.Commit;
import org.sparkmolap.table.log.CommitLog;
import org.sparkmolap.table.manifest.FileList;
import org.sparkmolap.table.manifest.ManifestRef;
import org.sparkmolap.table.manifest.Manifests;
import org.sparkmolap.table.storage.Location;
import scala.Tuple2;

/**
 * Reads all metadata of a table or of derived data from storage, past every cache, and collects the
 * data files that it refers to. It goes on after a problem.
 */
public final class Audit {
  private static final FileBag.Step READ_LEAVES =
      (root, leaves) ->
          Iterables.concat(
              Requests.ahead(
                  root.storage().client(),
                  leaves,
                  leaf -> {
                    Manifests manifests = new Manifests(root);
                    try {
                      manifests.readFromStorage(leaf._1(), 0);
                      return List.<Tuple2<String, String>>of();
                    } catch (UnreadableFileException | UncheckedIOException e) {
                      return List.of(
                          new Tuple2<>(
                              manifests.file(leaf._1()).toString(),
                              String.valueOf(e.getMessage())));
                    }
                  }));

  private final Location root;
  private final AtomicInteger checked = new AtomicInteger();
  private final List<Problem> problems = Collections.synchronizedList(new ArrayList<>());
  private FileBag dataFiles;

  public record Problem(String file, String message) {}

  private Audit(Location root) {
    this.root = root;
    this.dataFiles = new FileBag.OnDriver(root, List.of());
  }

  public static Audit of(Table table) {
    Audit audit = new Audit(table.location());
    audit.readManifests(
        audit.readAll(table.log()).stream()
            .map(commit -> FileList.listedBy(commit.state().roots()))
            .toList());
    for (Path file : OrphanAnnouncement.announcements(table)) {
      audit.check(file, () -> OrphanAnnouncement.announced(table.storage(), file));
    }
    table.namespace().ifPresent(namespace -> audit.readAll(namespace.log()));
    return audit;
  }

  public static <T> Audit of(Derivation<T> derived) {
    Audit audit = new Audit(derived.log().location());
    audit.readManifests(
        audit.readAll(derived.log()).stream()
            .map(commit -> LifeCycle.files(derived, commit.state()).list())
            .toList());
    derived.spareLogs().stream().filter(CommitLog::exists).forEach(audit::readAll);
    return audit;
  }

  public int metadataFiles() {
    return checked.get();
  }

  /** By their paths from the root, with their lengths. The caller reads them. */
  public FileBag dataFiles() {
    return dataFiles;
  }

  public List<Problem> problems() {
    return problems;
  }

  private void readManifests(List<FileList> lists) {
    Manifests manifests = new Manifests(root);
    Collection<ManifestRef> all =
        manifests
            .reachable(
                lists.stream().flatMap(list -> list.manifests().stream()).toList(),
                branch ->
                    check(
                            manifests.file(branch.name()),
                            () -> manifests.readFromStorage(branch.name(), 0).children())
                        .orElse(List.of()))
            .values();
    Inventory inventory = Inventory.of(root, all);
    checked.addAndGet((int) all.stream().filter(ManifestRef::isLeaf).count());
    inventory
        .leaves(all)
        .map(READ_LEAVES)
        .collect()
        .forEach(problem -> problems.add(new Problem(problem._1(), problem._2())));
    List<DataFile> unlisted = lists.stream().flatMap(list -> list.unlisted().stream()).toList();
    dataFiles =
        inventory.salvagedFrom(all).plus(inventory.of(unlisted)).minus(inventory.of(List.of()));
  }

  private <T> List<Commit<T>> readAll(CommitLog<T> log) {
    long newest = log.newestVersion();
    long oldest = log.versions().stream().findFirst().orElse(Math.max(newest, 1));
    return Requests.all(
            log.storage().client(),
            LongStream.rangeClosed(oldest, newest).boxed().toList(),
            version -> check(log.file(version), () -> log.read(version)))
        .stream()
        .flatMap(Optional::stream)
        .toList();
  }

  /** Empty if the file is unreadable. */
  private <T> Optional<T> check(Path file, Supplier<T> read) {
    checked.incrementAndGet();
    try {
      return Optional.of(read.get());
    } catch (UnreadableFileException | UncheckedIOException e) {
      problems.add(new Problem(file.toString(), String.valueOf(e.getMessage())));
      return Optional.empty();
    }
  }
}
