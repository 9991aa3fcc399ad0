package org.sparkmolap.table.upkeep;

import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.apache.hadoop.fs.Path;
import org.sparkmolap.format.UnreadableFileException;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.Manifests;
import org.sparkmolap.table.OrphanAnnouncement;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.TableState;
import org.sparkmolap.table.derived.Derivation;
import org.sparkmolap.table.derived.LifeCycle;
import org.sparkmolap.table.log.Commit;
import org.sparkmolap.table.log.CommitLog;

/**
 * Reads all metadata of a table or of derived data from storage, past every cache, and collects the
 * data files that it refers to. It goes on after a problem.
 */
public final class Audit {
  private final Set<Path> checked = new HashSet<>();
  private final Map<Path, DataFile> dataFiles = new LinkedHashMap<>();
  private final List<Problem> problems = new ArrayList<>();

  public record Problem(String file, String message) {}

  private Audit() {}

  public static Audit of(Table table) {
    Audit audit = new Audit();
    Manifests manifests = table.manifests();
    for (Commit<TableState> commit : audit.readAll(table.log())) {
      for (Path manifest : manifests.filesOf(commit)) {
        audit
            .check(manifest, () -> manifests.dataFiles(manifest))
            .ifPresent(audit.dataFiles::putAll);
      }
    }
    for (Path file : OrphanAnnouncement.announcements(table)) {
      audit.check(file, () -> OrphanAnnouncement.announced(table.storage(), file));
    }
    table.namespace().ifPresent(namespace -> audit.readAll(namespace.log()));
    return audit;
  }

  public static <T> Audit of(Derivation<T> derived) {
    Audit audit = new Audit();
    audit
        .readAll(derived.log())
        .forEach(commit -> audit.dataFiles.putAll(LifeCycle.dataFiles(derived, commit.state())));
    return audit;
  }

  public int metadataFiles() {
    return checked.size();
  }

  /** By location. The caller reads them. */
  public Map<Path, DataFile> dataFiles() {
    return dataFiles;
  }

  public List<Problem> problems() {
    return problems;
  }

  private <T> List<Commit<T>> readAll(CommitLog<T> log) {
    long newest = log.newestVersion();
    long oldest = log.versions().stream().findFirst().orElse(Math.max(newest, 1));
    List<Commit<T>> commits = new ArrayList<>();
    for (long next = oldest; next <= newest; next++) {
      long version = next;
      check(log.file(version), () -> log.read(version)).ifPresent(commits::add);
    }
    return commits;
  }

  /** Empty if the file is unreadable, or was read before. */
  private <T> Optional<T> check(Path file, Supplier<T> read) {
    try {
      return checked.add(file) ? Optional.of(read.get()) : Optional.empty();
    } catch (UnreadableFileException | UncheckedIOException e) {
      problems.add(new Problem(file.toString(), String.valueOf(e.getMessage())));
      return Optional.empty();
    }
  }
}
