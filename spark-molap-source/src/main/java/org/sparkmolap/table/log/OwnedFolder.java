package org.sparkmolap.table.log;

import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.apache.hadoop.fs.Path;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.Manifests;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.storage.Storage;

/** The root of a commit log, which may also hold a user's files. */
public record OwnedFolder(Storage storage, Path root) {
  /** Holds what a drop has moved out of sight and not yet deleted. */
  public static final String TRASH_PREFIX = "_dropped-";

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
    // All is moved aside before the slow deletion, so that the name can be used again at once.
    Path trash = new Path(root, TRASH_PREFIX + UUID.randomUUID());
    if (!storage.movesAtomically()) {
      deleteLogByFile();
    }
    for (String part : parts) {
      Path path = new Path(root, part);
      if (!storage.movesAtomically()) {
        storage.delete(path);
      } else if (storage.exists(path)) {
        storage.move(path, new Path(trash, part));
      }
    }
    storage.names(root).stream()
        .filter(name -> name.startsWith(TRASH_PREFIX))
        .forEach(name -> storage.delete(new Path(root, name)));
    storage.deleteIfEmpty(root);
  }

  /** The newest snapshot goes last, so that an interruption never uncovers an older one. */
  private void deleteLogByFile() {
    CommitLog<Object> log = new CommitLog<>(storage, root, Object.class);
    List<Long> versions = log.versions();
    if (!versions.isEmpty()) {
      versions.subList(0, versions.size() - 1).forEach(old -> storage.delete(log.file(old)));
      storage.delete(new Path(new Path(root, CommitLog.FOLDER), LogHead.FOLDER));
    }
  }
}
