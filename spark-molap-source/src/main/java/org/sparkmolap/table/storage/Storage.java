package org.sparkmolap.table.storage;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.store.StoreClient;

/** All that metadata needs of a file system. Failures are {@link UncheckedIOException}s. */
public abstract sealed class Storage permits LocalStorage, HadoopStorage {
  private static final Logger LOG = LoggerFactory.getLogger(Storage.class);

  private final StoreClient client;
  private final Configuration conf;

  Storage(StoreClient client, Configuration conf) {
    this.client = client;
    this.conf = conf;
  }

  /** The storage that holds a path. The settings must not change afterwards. */
  public static Storage of(Path path, Configuration conf) {
    StoreClient client = attempt("open", path, () -> StoreClient.of(path, conf));
    return client.isRemote()
        ? new HadoopStorage(client, conf)
        : new LocalStorage(client, conf, new LocalDisk());
  }

  public final StoreClient client() {
    return client;
  }

  public final FileSystem fileSystem() {
    return client.fileSystem();
  }

  /** What tasks need to reach the same storage. */
  public final Configuration conf() {
    return conf;
  }

  /** Fails unless two writers are safe here, or the user has stated that there is only one. */
  public abstract void checkWritable(Path path);

  /** Whether there is a file or a folder. */
  public abstract boolean exists(Path path);

  /** For what can only be a file, this takes one request less if it is missing. */
  public boolean fileExists(Path file) {
    return exists(file);
  }

  /** The names in a folder; none if it is missing. */
  public abstract List<String> names(Path folder);

  public abstract byte[] read(Path file) throws IOException;

  /** Reads a file that was written with this length, which spares an object store a request. */
  public byte[] read(Path file, long length) throws IOException {
    return read(file);
  }

  /** Writes a durable file under a name that no other writer uses, and its folder if need be. */
  public abstract void write(Path file, byte[] bytes) throws IOException;

  /**
   * Makes a whole, durable file appear at once. Returns false if the name is taken, which it may be
   * by this very call if a request was sent twice.
   */
  public abstract boolean putIfAbsent(Path file, byte[] bytes) throws IOException;

  /** Makes a file that a task wrote survive a power failure. Fails if it is missing. */
  public abstract void makeDurable(Path file) throws IOException;

  /** Deletes a file or a whole folder, if it exists. Links are not followed. */
  public abstract void delete(Path path);

  /**
   * Deletes files, in any order and in as few requests as the store allows. Some may be missing.
   */
  public void deleteFiles(List<Path> files) {
    files.forEach(this::delete);
  }

  /** Deletes files that no commit has. A failure must not hide the one that led here. */
  public final void discard(List<Path> files) {
    try {
      deleteFiles(files);
    } catch (UncheckedIOException e) {
      LOG.warn("Cannot delete unused files such as {}; remove_orphan_files will", files.get(0), e);
    }
  }

  /** Deletes a folder unless it holds something. */
  public abstract void deleteIfEmpty(Path folder);

  /** Returns false if the target exists. */
  public abstract boolean move(Path source, Path target);

  /** Whether a folder moves in one step. Object stores copy it file by file. */
  public abstract boolean movesAtomically(Path folder);

  /**
   * The files under a folder, at any depth. An object store is asked for more as they are taken.
   */
  public abstract Iterable<StoredFile> filesUnder(Path folder);

  /** Two are equal when they may read the same. */
  @Override
  public final boolean equals(@Nullable Object other) {
    return other instanceof Storage that && client.credentials().equals(that.client.credentials());
  }

  @Override
  public final int hashCode() {
    return client.credentials().hashCode();
  }

  public record StoredFile(Path path, long bytes, long modifiedMillis) {}

  public interface Action<T> {
    T run() throws IOException;
  }

  public static <T> T attempt(String verb, Path path, Action<T> action) {
    try {
      return action.run();
    } catch (IOException e) {
      throw failure(verb, path, e);
    }
  }

  public static UncheckedIOException failure(String verb, Path path, IOException cause) {
    return SourceError.STORAGE_FAILED.with(verb, path, cause).io(cause);
  }
}
