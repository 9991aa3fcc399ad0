package org.sparkmolap.read;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sparkmolap.format.UnreadableFileException;
import org.sparkmolap.format.file.DataFileReader;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.storage.Storage;

/**
 * Tells the planning of one query whether it can rely on the data files of a layout, cube or index.
 *
 * <p>Once tasks have passed rows on, a query cannot change its plan. So damage is looked for
 * beforehand, as far as that is cheap: every file must be there with its length, and small sets of
 * files are read in full, once. What only a task finds fails that one query, and is {@linkplain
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

  private final Map<Path, Map<String, FileStatus>> listings = new HashMap<>();

  /** Has the next query that wants this file read it in full first. */
  static void suspect(String file) {
    VERDICTS.put(file, SUSPECT);
  }

  /** The warning for any damage to derived data, which is named as in "cube daily of db.t". */
  public static void warn(Object derived, @Nullable String why) {
    LOG.warn(
        "Cannot use {}, so this query does without it. Drop it and build it again. The cause: {}",
        derived,
        why);
  }

  /** Warns if they are not. */
  public boolean areWhole(Storage storage, FileSet files, Object derived) {
    boolean small = files.bytes() <= MOST_BYTES_TO_READ;
    for (DataFile file : files.files()) {
      Optional<String> damage;
      try {
        damage = damage(storage, file.location(files.root()), file.bytes(), small);
      } catch (IOException e) {
        damage = Optional.of(e.toString());
      }
      if (damage.isPresent()) {
        warn(derived, damage.get());
        return false;
      }
    }
    return true;
  }

  private Optional<String> damage(Storage storage, Path file, long bytes, boolean small)
      throws IOException {
    FileStatus status = listing(storage, file.getParent()).get(file.getName());
    if (status == null) {
      return Optional.of(file + " is missing");
    }
    if (status.getLen() != bytes) {
      return Optional.of("%s has %d bytes, not %d".formatted(file, status.getLen(), bytes));
    }
    Verdict verdict = VERDICTS.getIfPresent(file.toString());
    if (verdict != null && verdict.modifiedMillis() == status.getModificationTime()) {
      return verdict.damage();
    }
    if (!small && (verdict == null || verdict.damage().isEmpty())) {
      return Optional.empty();
    }
    Optional<String> damage = read(storage, file, bytes);
    VERDICTS.put(file.toString(), new Verdict(status.getModificationTime(), damage));
    return damage;
  }

  /** A failure of the storage itself may pass, so it is thrown and not remembered. */
  private static Optional<String> read(Storage storage, Path file, long bytes) throws IOException {
    try {
      DataFileReader.verify(storage.conf(), file, bytes);
      return Optional.empty();
    } catch (UnreadableFileException e) {
      return Optional.of(String.valueOf(e.getMessage()));
    }
  }

  private Map<String, FileStatus> listing(Storage storage, Path folder) throws IOException {
    Map<String, FileStatus> listing = listings.get(folder);
    if (listing == null) {
      listing = new HashMap<>();
      for (FileStatus status : storage.fileSystem().listStatus(folder)) {
        listing.put(status.getPath().getName(), status);
      }
      listings.put(folder, listing);
    }
    return listing;
  }
}
