package org.sparkmolap.table.log;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import org.apache.hadoop.fs.Path;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.EarlyAnswers;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.manifest.Manifests;
import org.sparkmolap.table.storage.Storage;

/** The root of a commit log, which may also hold a user's files. */
public record OwnedFolder(Storage storage, Path root) {
  /** Holds what a drop has moved out of sight and not yet deleted. */
  public static final String TRASH_PREFIX = "_dropped-";

  private static final int DELETED_AT_ONCE = 32_000;

  private static final List<String> TABLE_PARTS =
      List.of(CommitLog.FOLDER, Manifests.FOLDER, DataFile.FOLDER, Table.CUBES);

  /** Deletes a table, and leaves whatever else lies in its folder. */
  public void deleteTable() {
    delete(TABLE_PARTS);
  }

  public void deleteAll() {
    List<String> parts = new ArrayList<>(List.of(CommitLog.FOLDER));
    parts.addAll(storage.names(root));
    delete(parts);
  }

  /** Removes the empty folders of a table that was never committed. */
  public void tidy() {
    TABLE_PARTS.forEach(part -> storage.deleteIfEmpty(new Path(root, part)));
    storage.deleteIfEmpty(root);
  }

  /** Fails if a new table here would take a user's files for its own. */
  public void checkFree(String tableName) {
    for (Storage.StoredFile file : storage.filesUnder(new Path(root, DataFile.FOLDER))) {
      if (!file.path().getName().contains(DataFile.SUFFIX)) {
        throw SourceError.FOLDER_NOT_EMPTY.with(tableName, file.path()).illegalArgument();
      }
    }
  }

  /** The first part goes first. */
  private void delete(List<String> parts) {
    storage.checkWritable(root);
    try {
      if (storage.movesAtomically(root)) {
        moveAndDelete(parts);
      } else {
        deleteByFile(parts);
      }
    } finally {
      EarlyAnswers.outdate();
    }
  }

  private void moveAndDelete(List<String> parts) {
    // All is moved aside before the slow deletion, so that the name can be used again at once.
    Path trash = new Path(root, TRASH_PREFIX + UUID.randomUUID());
    for (String part : parts) {
      Path path = new Path(root, part);
      if (storage.exists(path)) {
        storage.move(path, new Path(trash, part));
      }
    }
    storage.names(root).stream()
        .filter(name -> name.startsWith(TRASH_PREFIX))
        .forEach(name -> storage.delete(new Path(root, name)));
    storage.deleteIfEmpty(root);
  }

  /**
   * The name is free as soon as the log has gone. So the files are listed before that, and those of
   * a new table are not among them.
   */
  private void deleteByFile(List<String> parts) {
    List<String> files = new ArrayList<>();
    Set<Path> folders = new TreeSet<>(Comparator.reverseOrder());
    Set<Path> logs = new TreeSet<>(Comparator.reverseOrder());
    logs.add(root);
    for (String part : parts.stream().distinct().toList()) {
      for (Storage.StoredFile file : storage.filesUnder(new Path(root, part))) {
        for (Path folder = file.path().getParent();
            folder.depth() > root.depth() && folders.add(folder); ) {
          folder = folder.getParent();
        }
        CommitLog.rootOf(file.path())
            .filter(owner -> owner.depth() >= root.depth())
            .ifPresentOrElse(logs::add, () -> files.add(file.path().toString()));
      }
      folders.add(new Path(root, part));
    }
    // Inner logs go first, or an interruption would leave cubes to the next table of this name.
    logs.forEach(owner -> new OwnedFolder(storage, owner).deleteLog());
    for (List<String> some : Lists.partition(files, DELETED_AT_ONCE)) {
      storage.deleteFiles(some.stream().map(Path::new).toList());
    }
    if (storage.exists(root)) {
      folders.add(new Path(new Path(root, CommitLog.FOLDER), LogHead.FOLDER));
      folders.forEach(storage::deleteIfEmpty);
      storage.deleteIfEmpty(root);
    }
  }

  /** The newest commit goes last, so that an interruption never uncovers an older one. */
  private void deleteLog() {
    CommitLog<Object> log = new CommitLog<>(storage, root, Object.class);
    LogHead head = new LogHead(storage, new Path(root, CommitLog.FOLDER));
    List<Long> versions = log.versions();
    if (!versions.isEmpty()) {
      long version = versions.get(versions.size() - 1);
      storage.deleteFiles(
          versions.subList(0, versions.size() - 1).stream().map(log::file).toList());
      Optional<Commit<Object>> commit = log.salvage(version);
      do {
        head.remove(mark -> true);
        storage.deleteFiles(List.of(log.file(version++)));
        // A writer withdraws a commit whose parent has gone, so only those before this are left.
        Optional<String> deleted = commit.map(Commit::id);
        commit =
            log.salvage(version)
                .filter(next -> deleted.equals(Optional.ofNullable(next.parentId())));
      } while (commit.isPresent());
    }
    head.remove(mark -> !storage.fileExists(log.file(mark.version())));
  }
}
