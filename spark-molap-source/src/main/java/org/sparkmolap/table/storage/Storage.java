package org.sparkmolap.table.storage;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.sparkmolap.error.SourceError;

/** All that metadata needs of a file system. Failures are {@link UncheckedIOException}s. */
public abstract sealed class Storage permits LocalStorage, HadoopStorage {
  private final FileSystem fileSystem;
  private final Configuration conf;

  Storage(FileSystem fileSystem, Configuration conf) {
    this.fileSystem = fileSystem;
    this.conf = conf;
  }

  /** The storage that holds a path. */
  public static Storage of(Path path, Configuration conf) {
    FileSystem fileSystem = attempt("open", path, () -> path.getFileSystem(conf));
    return "file".equals(fileSystem.getUri().getScheme())
        ? new LocalStorage(fileSystem, conf, new LocalDisk())
        : new HadoopStorage(fileSystem, conf);
  }

  public final FileSystem fileSystem() {
    return fileSystem;
  }

  /** What tasks need to reach the same storage. */
  public final Configuration conf() {
    return conf;
  }

  /** Fails unless two writers are safe here, or the user has stated that there is only one. */
  public abstract void checkWritable(Path path);

  public abstract boolean exists(Path path);

  /** The names in a folder; none if it is missing. */
  public abstract List<String> names(Path folder);

  public abstract byte[] read(Path file) throws IOException;

  /** Writes a durable file under a name that no other writer uses, and its folder if need be. */
  public abstract void write(Path file, byte[] bytes) throws IOException;

  /** Makes a whole, durable file appear at once. Returns false if the name is taken. */
  public abstract boolean putIfAbsent(Path file, byte[] bytes) throws IOException;

  /** Makes a file that a task wrote survive a power failure. Fails if it is missing. */
  public abstract void makeDurable(Path file) throws IOException;

  /** Deletes a file or a whole folder, if it exists. Links are not followed. */
  public abstract void delete(Path path);

  /** Deletes a folder unless it holds something. */
  public abstract void deleteIfEmpty(Path folder);

  /** Returns false if the target exists. */
  public abstract boolean move(Path source, Path target);

  /** Whether a folder moves in one step. Object stores copy it file by file. */
  public abstract boolean movesAtomically();

  /** The files under a folder, at any depth. */
  public abstract List<StoredFile> filesUnder(Path folder);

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
