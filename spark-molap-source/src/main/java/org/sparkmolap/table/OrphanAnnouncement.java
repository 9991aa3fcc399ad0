package org.sparkmolap.table;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import org.apache.hadoop.fs.Path;
import org.sparkmolap.store.Requests;
import org.sparkmolap.table.log.CommitConflictException;
import org.sparkmolap.table.log.CommitLog;
import org.sparkmolap.table.storage.MetadataFiles;
import org.sparkmolap.table.storage.Storage;

/**
 * An announcement that a removal of orphans is about to delete some data files, which a running
 * writer may have written.
 *
 * <p>The remover announces, then reads all manifests, and spares what they list. A writer writes
 * its manifest, then reads all announcements, and gives up if they list its files. Whichever order
 * the steps take, one of the two sees the other.
 *
 * @param names of the files, without their folders
 */
public record OrphanAnnouncement(Set<String> names) {
  private static final String SUFFIX = ".sweep";

  public static Path folder(Table table) {
    return new Path(new Path(table.folder(), CommitLog.FOLDER), "sweeps");
  }

  /** Returns the announcement's file, which the caller deletes when it is done. */
  public static Path announce(Table table, List<Path> files) {
    table.storage().checkWritable(table.folder());
    Path file = new Path(folder(table), UUID.randomUUID() + SUFFIX);
    OrphanAnnouncement sweep =
        new OrphanAnnouncement(files.stream().map(Path::getName).collect(Collectors.toSet()));
    byte[] bytes = MetadataFiles.encode(file, sweep);
    Storage.attempt("write", file, () -> table.storage().putIfAbsent(file, bytes));
    return file;
  }

  /**
   * Fails unless the new files at these paths, which a manifest already lists, exist and will stay.
   */
  static void checkSpared(Table table, List<String> files) {
    if (files.isEmpty()) {
      return;
    }
    Storage storage = table.storage();
    for (Path announcement : announcements(table)) {
      Set<String> doomed = announced(storage, announcement);
      files.stream()
          .filter(file -> doomed.contains(new Path(table.folder(), file).getName()))
          .findAny()
          .ifPresent(file -> failSwept(table, file));
    }
    Requests.each(
        storage.client(),
        files,
        file -> {
          try {
            storage.makeDurable(new Path(table.folder(), file));
          } catch (FileNotFoundException e) {
            failSwept(table, file);
          } catch (IOException e) {
            throw Storage.failure("sync", new Path(table.folder(), file), e);
          }
        });
  }

  public static List<Path> announcements(Table table) {
    return table.storage().names(folder(table)).stream()
        .filter(name -> name.endsWith(SUFFIX))
        .map(name -> new Path(folder(table), name))
        .toList();
  }

  /** The names in an announcement; none if its removal has ended. */
  public static Set<String> announced(Storage storage, Path file) {
    try {
      return MetadataFiles.read(storage, file, 0, OrphanAnnouncement.class).names();
    } catch (MetadataFiles.Missing finished) {
      return Set.of();
    }
  }

  private static void failSwept(Table table, String file) {
    throw new CommitConflictException(
        "write to " + table,
        "its new file " + file + " was removed as an orphan before the write ended");
  }
}
