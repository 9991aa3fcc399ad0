package org.sparkmolap.table.log;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sparkmolap.format.UnreadableFileException;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.DataVersion;
import org.sparkmolap.table.storage.MetadataFiles;
import org.sparkmolap.table.storage.Storage;

/**
 * Numbered, checksummed states in {@code <root>/_log}. A commit creates the next number only if it
 * does not exist yet. Tables, layouts, cubes and indexes all commit through it.
 *
 * <p>It is cheap to make, and {@link #latest} reads no file while nothing changes.
 *
 * @param <T> an immutable record that Jackson can read; it may hold {@code StructType}s, {@link
 *     DataFile}s and {@link DataVersion}s
 */
public final class CommitLog<T> {
  public static final String FOLDER = "_log";
  private static final Logger LOG = LoggerFactory.getLogger(CommitLog.class);
  private static final Pattern FILE_NAME = Pattern.compile("(\\d{12,18})\\.snapshot");
  private static final long PATIENCE_MINUTES = 10;

  /** The newest commit seen in each log. An entry is used only when the head names its id. */
  private static final Cache<Path, Commit<?>> NEWEST =
      CacheBuilder.newBuilder().maximumSize(1000).softValues().build();

  private final Storage storage;
  private final Path root;
  private final Path folder;
  private final Class<T> type;
  private final LogHead head;

  public CommitLog(Storage storage, Path root, Class<T> type) {
    this.storage = storage;
    this.root = root;
    this.folder = new Path(root, FOLDER);
    this.type = type;
    this.head = new LogHead(storage, folder);
  }

  public Storage storage() {
    return storage;
  }

  public Path root() {
    return root;
  }

  /** Whether anything was ever committed, be it readable or not. */
  public boolean exists() {
    return head.read().isPresent() || !versions().isEmpty();
  }

  /** Whether the newest commit is lost or cannot be understood. */
  public boolean isUnreadable() {
    try {
      latest();
      return false;
    } catch (UnreadableFileException | MetadataFiles.Missing e) {
      return true;
    }
  }

  /** The newest state. Fails, and never falls back to an older one, if that is damaged or lost. */
  public Optional<T> current() {
    return latest().map(Commit::state);
  }

  /** The commit of {@link #current}. */
  public Optional<Commit<T>> latest() {
    Optional<LogHead.Mark> mark = head.read();
    if (mark.isPresent()
        && !storage.exists(file(mark.get().version() + 1))
        // Asked last: expiry goes from old to new, so it cannot have taken the next one yet.
        && storage.exists(file(mark.get().version()))) {
      Commit<?> seen = NEWEST.getIfPresent(folder);
      if (seen != null && seen.id().equals(mark.get().commitId())) {
        return Optional.of(typed(seen));
      }
    }
    long version = newestVersion();
    while (version > 0) {
      try {
        Commit<T> commit = read(version);
        NEWEST.put(folder, commit);
        return Optional.of(commit);
      } catch (MetadataFiles.Missing missing) {
        // Unless it was lost, the log has moved on or was dropped.
        long missed = version;
        version = newestVersion();
        if (version == missed) {
          throw missing;
        }
      }
    }
    return Optional.empty();
  }

  /** Reads one commit from storage. */
  public Commit<T> read(long version) {
    Commit<T> commit = typed(MetadataFiles.read(storage, file(version), Commit.class, type));
    if (commit.version() != version) {
      throw Storage.failure(
          "read", file(version), new IOException("it holds version " + commit.version()));
    }
    return commit;
  }

  /** The versions that have not expired, oldest first. */
  public List<Long> versions() {
    return storage.names(folder).stream()
        .map(FILE_NAME::matcher)
        .filter(Matcher::matches)
        .map(name -> Long.valueOf(name.group(1)))
        .sorted()
        .toList();
  }

  /**
   * Commits the state that {@code update} makes of the latest commit, asking again whenever another
   * writer wins. It may throw to give up, or return the latest state itself to commit nothing.
   *
   * @throws CommitStateUnknownException if the outcome is unknown; after any other exception
   *     nothing was committed
   */
  public Commit<T> commit(Function<Optional<Commit<T>>, T> update) {
    storage.checkWritable(root);
    long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(PATIENCE_MINUTES);
    for (int attempt = 0; System.nanoTime() - deadline < 0; attempt++) {
      Optional<Commit<T>> base = latest();
      T state;
      try {
        state = update.apply(base);
      } catch (MetadataFiles.Missing missing) {
        if (latest().map(Commit::id).equals(base.map(Commit::id))) {
          throw missing;
        }
        continue; // The base expired while it was read.
      }
      if (base.isPresent() && state == base.get().state()) {
        return base.get();
      }
      Commit<T> commit = successor(base.orElse(null), state);
      if (new Publication<>(this, head, commit).wins()) {
        try {
          head.advance(commit);
        } catch (UncheckedIOException e) {
          LOG.warn("Committed {}, but cannot mark it as the newest", file(commit.version()), e);
        }
        return commit;
      }
      long ceilingMillis = 2L << Math.min(attempt, 6);
      LockSupport.parkNanos(ThreadLocalRandom.current().nextLong(ceilingMillis * 1_000_000));
    }
    throw new CommitConflictException(
        "commit to " + root, "other writers won every race for " + PATIENCE_MINUTES + " minutes");
  }

  /** Removes the log in one step where the file system can, and then all else under the root. */
  public void drop() {
    new OwnedFolder(storage, root).deleteAll();
  }

  public Path file(long version) {
    return new Path(folder, String.format(Locale.ROOT, "%012d.snapshot", version));
  }

  /** The newest version that was ever committed, or 0. */
  public long newestVersion() {
    long version = head.read().map(LogHead.Mark::version).orElse(0L);
    while (version > 0 && storage.exists(file(version + 1))) {
      version++;
    }
    if (version > 0 && storage.exists(file(version))) {
      return version;
    }
    List<Long> listed = versions();
    return listed.isEmpty() ? version : Math.max(version, listed.get(listed.size() - 1));
  }

  private Commit<T> successor(@Nullable Commit<T> base, T state) {
    String id = UUID.randomUUID().toString();
    long now = System.currentTimeMillis();
    return base == null
        ? new Commit<>(1, id, null, now, state)
        : new Commit<>(
            base.version() + 1, id, base.id(), Math.max(now, base.timestampMillis() + 1), state);
  }

  /** Deletes the oldest commits, in their order, which readers and writers rely on. */
  public void expire(List<Long> oldest) {
    if (!oldest.isEmpty()) {
      storage.checkWritable(root);
      head.advance(latest().orElseThrow());
      oldest.forEach(version -> storage.delete(file(version)));
    }
  }

  /**
   * All commits that have not expired, oldest first. Fails if one is damaged, or the newest lost.
   */
  public List<Commit<T>> retained() {
    List<Commit<T>> commits = new ArrayList<>();
    List<Long> listed = versions();
    // Those listed may all expire before they are read, so it goes on to the newest.
    long next = listed.isEmpty() ? 1 : listed.get(0);
    for (long newest = latest().map(Commit::version).orElse(0L); next <= newest; next++) {
      Optional<Commit<T>> commit = find(next);
      commit.ifPresent(commits::add);
      if (commit.isEmpty()) {
        newest = latest().map(Commit::version).orElse(0L);
      }
    }
    return commits;
  }

  /** Empty if the version is missing or damaged. */
  public Optional<Commit<T>> salvage(long version) {
    try {
      return find(version);
    } catch (UnreadableFileException e) {
      if (e.reason() != UnreadableFileException.Reason.CORRUPT) {
        throw e;
      }
      return Optional.empty();
    }
  }

  /** Empty if the version is missing. */
  public Optional<Commit<T>> find(long version) {
    try {
      return Optional.of(read(version));
    } catch (MetadataFiles.Missing missing) {
      return Optional.empty();
    }
  }

  private Commit<T> typed(Commit<?> commit) {
    return new Commit<>(
        commit.version(),
        commit.id(),
        commit.parentId(),
        commit.timestampMillis(),
        type.cast(commit.state()));
  }
}
