package org.sparkmolap.table.log;

import static java.util.Objects.requireNonNull;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.format.UnreadableFileException;
import org.sparkmolap.store.Requests;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.DataVersion;
import org.sparkmolap.table.EarlyAnswers;
import org.sparkmolap.table.storage.Location;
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

  private static final Pattern FILE_NAME = Pattern.compile("(\\d{12,18})\\.snapshot");
  private static final long PATIENCE_MINUTES = 10;

  /** The newest commit seen in each log. An entry is used only when the head names its id. */
  private static final Cache<Location, Commit<?>> NEWEST =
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

  public Location location() {
    return new Location(storage, root);
  }

  /** Whether this process has read a commit of it. That takes no request. */
  public boolean wasSeen() {
    return NEWEST.getIfPresent(location()) != null;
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
    Commit<?> seen = NEWEST.getIfPresent(location());
    Supplier<Boolean> overtaken = seen == null ? () -> true : askIfOvertaken(seen.version());
    Optional<LogHead.Mark> mark = head.read();
    if (mark.isPresent()) {
      boolean known = seen != null && seen.id().equals(mark.get().commitId());
      Optional<Commit<T>> marked =
          known
              ? Optional.of(typed(requireNonNull(seen))).filter(commit -> !overtaken.get())
              : readIfNewest(mark.get());
      if (marked.isPresent()) {
        return marked;
      }
    }
    long version = newestVersion(mark);
    while (version > 0) {
      try {
        Commit<T> commit = read(version);
        NEWEST.put(location(), commit);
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
    return read(version, 0);
  }

  private Commit<T> read(long version, long length) {
    Commit<T> commit =
        typed(MetadataFiles.read(storage, file(version), length, Commit.class, type));
    if (commit.version() != version) {
      throw Storage.failure(
          "read", file(version), new IOException("it holds version " + commit.version()));
    }
    return commit;
  }

  /**
   * Whether a version may no longer be the newest. A writer may have died before it marked the
   * next. A remote store is asked at once, beside the caller's own request.
   */
  private Supplier<Boolean> askIfOvertaken(long version) {
    if (!storage.client().isRemote()) {
      // Expiry goes from old to new, so while this one is there it cannot have taken the next.
      return () -> storage.fileExists(file(version + 1)) || !storage.fileExists(file(version));
    }
    Future<Boolean> next = Requests.start(() -> storage.fileExists(file(version + 1)));
    return () -> Requests.join(next);
  }

  /** Empty if the log has changed since it was marked, or is damaged. */
  private Optional<Commit<T>> readIfNewest(LogHead.Mark mark) {
    Supplier<Boolean> overtaken = askIfOvertaken(mark.version());
    try {
      Commit<T> commit = read(mark.version(), mark.length());
      if (overtaken.get() || !commit.id().equals(mark.commitId())) {
        return Optional.empty();
      }
      NEWEST.put(location(), commit);
      return Optional.of(commit);
    } catch (MetadataFiles.Missing | UnreadableFileException e) {
      return Optional.empty();
    }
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
      try {
        if (new Publication<>(this, head, commit).wins()) {
          return commit;
        }
      } finally {
        EarlyAnswers.outdate();
      }
      NEWEST.invalidate(location());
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

  /** The root of the log in which a file is a commit or a mark, if it is one. */
  static Optional<Path> rootOf(Path file) {
    boolean mark = file.getParent().getName().equals(LogHead.FOLDER);
    Path log = mark ? file.getParent().getParent() : file.getParent();
    return log.getName().equals(FOLDER) && (mark || FILE_NAME.matcher(file.getName()).matches())
        ? Optional.of(log.getParent())
        : Optional.empty();
  }

  public Path file(long version) {
    return new Path(folder, String.format(Locale.ROOT, "%012d.snapshot", version));
  }

  /** The newest version that was ever committed, or 0. */
  public long newestVersion() {
    return newestVersion(head.read());
  }

  private long newestVersion(Optional<LogHead.Mark> mark) {
    long version = mark.map(LogHead.Mark::version).orElse(0L);
    while (version > 0 && storage.fileExists(file(version + 1))) {
      version++;
    }
    if (version > 0 && storage.fileExists(file(version))) {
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
      head.advance(latest().orElseThrow(), 0);
      oldest.forEach(version -> storage.deleteFiles(List.of(file(version))));
    }
  }

  /**
   * All commits that have not expired, oldest first. Fails if one is damaged, or the newest lost.
   */
  public List<Commit<T>> retained() {
    List<Commit<T>> commits = new ArrayList<>();
    long next = versions().stream().findFirst().orElse(1L);
    // Those listed may all expire before they are read, so it goes on to the newest.
    for (boolean lostSome = true; lostSome; ) {
      long newest = latest().map(Commit::version).orElse(0L);
      List<Optional<Commit<T>>> found =
          Requests.all(
              storage.client(), LongStream.rangeClosed(next, newest).boxed().toList(), this::find);
      found.forEach(commit -> commit.ifPresent(commits::add));
      lostSome = found.contains(Optional.empty());
      next = newest + 1;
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
