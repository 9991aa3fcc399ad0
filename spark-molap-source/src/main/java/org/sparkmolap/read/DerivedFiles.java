package org.sparkmolap.read;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sparkmolap.format.UnreadableFileException;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.StoredFiles;
import org.sparkmolap.table.storage.Location;
import org.sparkmolap.table.storage.Storage;

/**
 * Tells the planning of one query whether it can rely on the data files of a layout, cube or index.
 *
 * <p>Once tasks have passed rows on, a query cannot change its plan. So damage is looked for
 * beforehand, as far as that is cheap: every file must be there with its length, and small sets of
 * files are read in full, once. An object store is asked less: its listing serves for a minute, and
 * only suspect files are read. What only a task finds fails that one query, and is {@linkplain
 * DamageReports reported} for the next.
 */
public final class DerivedFiles {
  /** Reading this much adds a fraction of a second to the first query that wants it. */
  private static final long MOST_BYTES_TO_READ = 4 << 20;

  private static final Logger LOG = LoggerFactory.getLogger(DerivedFiles.class);

  /** What reading a file showed, which holds until it is restored or otherwise changed. */
  private record Verdict(long modifiedMillis, Optional<String> damage) {}

  private static final Verdict SUSPECT = new Verdict(-1, Optional.of("a task could not read it"));
  private static final Cache<String, Verdict> VERDICTS =
      CacheBuilder.newBuilder().maximumSize(100_000).build();

  private static final Cache<Location, Map<Path, Storage.StoredFile>> RECENT_LISTINGS =
      CacheBuilder.newBuilder().expireAfterWrite(Duration.ofMinutes(1)).softValues().build();

  /** Those that were made for this query. */
  private final Map<Location, Map<Path, Storage.StoredFile>> listings = new HashMap<>();

  /** Has the next query that wants this file read it in full first. */
  static void suspect(String file) {
    VERDICTS.put(file, SUSPECT);
    RECENT_LISTINGS.invalidateAll();
  }

  /** The warning for any damage to derived data, which is named as in "cube daily of db.t". */
  public static void warn(Object derived, @Nullable String why) {
    LOG.warn(
        "Cannot use {}, so this query does without it. Drop it and build it again. The cause: {}",
        derived,
        why);
  }

  /** Warns if they are not. */
  public boolean areWhole(FileSet files, Object derived) {
    Optional<String> damage = Optional.empty();
    try {
      boolean objects = !files.storage().movesAtomically(files.root());
      boolean read = !objects && files.bytes() <= MOST_BYTES_TO_READ;
      Map<String, Long> lengths = new LinkedHashMap<>();
      files.forEach(file -> lengths.putAll(file.storedIn()));
      for (Iterator<Map.Entry<String, Long>> all = lengths.entrySet().iterator();
          all.hasNext() && damage.isEmpty(); ) {
        Map.Entry<String, Long> file = all.next();
        Path path = new Path(files.root(), file.getKey());
        damage =
            damage(
                files.storage(),
                path,
                find(files.location(), path, objects),
                file.getValue(),
                read);
      }
    } catch (IOException e) {
      damage = Optional.of(e.toString());
    } catch (UnreadableFileException | UncheckedIOException e) {
      damage = Optional.of(String.valueOf(e.getMessage()));
    }
    damage.ifPresent(why -> warn(derived, why));
    return damage.isEmpty();
  }

  /** Lists derived data on an object store before a query asks for it. */
  public static void listAhead(Location root) {
    if (RECENT_LISTINGS.getIfPresent(root) == null) {
      RECENT_LISTINGS.put(root, list(root));
    }
  }

  private static Optional<String> damage(
      Storage storage, Path file, Storage.@Nullable StoredFile status, long bytes, boolean small)
      throws IOException {
    if (status == null) {
      return Optional.of(file + " is missing");
    }
    if (status.bytes() != bytes) {
      return Optional.of("%s has %d bytes, not %d".formatted(file, status.bytes(), bytes));
    }
    Verdict verdict = VERDICTS.getIfPresent(file.toString());
    if (verdict != null && verdict.modifiedMillis() == status.modifiedMillis()) {
      return verdict.damage();
    }
    if (!small && (verdict == null || verdict.damage().isEmpty())) {
      return Optional.empty();
    }
    Optional<String> damage = read(storage, file, bytes);
    VERDICTS.put(file.toString(), new Verdict(status.modifiedMillis(), damage));
    return damage;
  }

  /** A failure of the storage itself may pass, so it is thrown and not remembered. */
  private static Optional<String> read(Storage storage, Path file, long bytes) throws IOException {
    try {
      StoredFiles.verify(storage, file, bytes);
      return Optional.empty();
    } catch (UnreadableFileException e) {
      return Optional.of(String.valueOf(e.getMessage()));
    }
  }

  private Storage.@Nullable StoredFile find(Location root, Path file, boolean onObjectStore)
      throws IOException {
    if (!root.storage().client().isRemote()) {
      // A listing would also go through the files of all earlier states.
      try {
        FileStatus status = root.storage().client().rawFileSystem().getFileStatus(file);
        return new Storage.StoredFile(file, status.getLen(), status.getModificationTime());
      } catch (FileNotFoundException missing) {
        return null;
      }
    }
    Map<Path, Storage.StoredFile> recent =
        onObjectStore ? RECENT_LISTINGS.getIfPresent(root) : null;
    if (recent != null && recent.containsKey(file)) {
      return recent.get(file);
    }
    Map<Path, Storage.StoredFile> listing = listings.computeIfAbsent(root, DerivedFiles::list);
    if (onObjectStore) {
      RECENT_LISTINGS.put(root, listing);
    }
    return listing.get(file);
  }

  private static Map<Path, Storage.StoredFile> list(Location root) {
    Map<Path, Storage.StoredFile> listing = new HashMap<>();
    root.storage()
        .filesUnder(new Path(root.path(), DataFile.FOLDER))
        .forEach(file -> listing.put(file.path(), file));
    return listing;
  }
}
