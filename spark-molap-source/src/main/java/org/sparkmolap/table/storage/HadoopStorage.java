package org.sparkmolap.table.storage;

import com.google.common.collect.AbstractIterator;
import com.google.common.collect.Lists;
import com.google.common.collect.MapMaker;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.BulkDelete;
import org.apache.hadoop.fs.CommonPathCapabilities;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocatedFileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.PathIsNotEmptyDirectoryException;
import org.apache.hadoop.fs.RemoteIterator;
import org.apache.hadoop.fs.StreamCapabilities;
import org.apache.hadoop.fs.viewfs.ViewFileSystem;
import org.apache.spark.sql.internal.SQLConf;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.store.Requests;
import org.sparkmolap.store.StoreClient;

/** Any file system but the local one. Several may write to it if it has a {@link PutIfAbsent}. */
public final class HadoopStorage extends Storage {
  public static final String SINGLE_WRITER = "spark.molap.singleWriter";

  /** The stores that have passed {@link PutIfAbsent#works}. */
  private static final Set<StoreClient> PROVEN =
      Collections.newSetFromMap(new MapMaker().weakKeys().makeMap());

  HadoopStorage(StoreClient client, Configuration conf) {
    super(client, conf);
  }

  @Override
  public void checkWritable(Path path) {
    if (Boolean.parseBoolean(SQLConf.get().getConfString(SINGLE_WRITER, "false"))) {
      return;
    }
    Optional<Location> mounted = mounted(path);
    if (mounted.isPresent()) {
      mounted.get().storage().checkWritable(mounted.get().path());
      return;
    }
    PutIfAbsent way =
        putIfAbsent(path)
            .orElseThrow(
                () ->
                    SourceError.NO_PUT_IF_ABSENT.with(path, scheme(), SINGLE_WRITER).unsupported());
    if (!scheme().equals("hdfs") && !PROVEN.contains(client())) {
      if (!attempt("write to", path, () -> way.works(this, path))) {
        throw SourceError.PUT_IF_ABSENT_IGNORED.with(path, SINGLE_WRITER).unsupported();
      }
      PROVEN.add(client());
    }
  }

  @Override
  public boolean exists(Path path) {
    return attempt("look for", path, () -> fileSystem().exists(path));
  }

  /** S3A's {@code exists} goes on to look for a folder, and its {@code open} does not. */
  @Override
  public boolean fileExists(Path file) {
    try {
      fileSystem().open(file).close();
      return true;
    } catch (FileNotFoundException missing) {
      return false;
    } catch (IOException e) {
      throw failure("look for", file, e);
    }
  }

  @Override
  public List<String> names(Path folder) {
    return statuses(folder).stream().map(status -> status.getPath().getName()).toList();
  }

  @Override
  public byte[] read(Path file) throws IOException {
    return read(file, fileSystem().getFileStatus(file).getLen());
  }

  @Override
  public byte[] read(Path file, long length) throws IOException {
    MetadataFiles.checkSize(length);
    try (FSDataInputStream in = client().open(file, length)) {
      byte[] bytes = new byte[(int) length];
      int read = in.readNBytes(bytes, 0, bytes.length);
      return read == length ? bytes : Arrays.copyOf(bytes, read);
    }
  }

  @Override
  public void write(Path file, byte[] bytes) throws IOException {
    writeAndClose(client().create(file), bytes);
  }

  @Override
  public boolean putIfAbsent(Path file, byte[] bytes) throws IOException {
    Optional<Location> mounted = mounted(file);
    return mounted.isPresent()
        ? mounted.get().storage().putIfAbsent(mounted.get().path(), bytes)
        : putIfAbsent(file).orElse(PutIfAbsent.RENAME).put(this, file, bytes);
  }

  @Override
  public void makeDurable(Path file) throws IOException {
    // A closed file is already replicated.
    if (!fileExists(file)) {
      throw new FileNotFoundException(file.toString());
    }
  }

  @Override
  public void delete(Path path) {
    if (!attempt("delete", path, () -> fileSystem().delete(path, true)) && exists(path)) {
      throw failure("delete", path, new IOException("the file system refused"));
    }
  }

  @Override
  public void deleteFiles(List<Path> files) {
    if (files.isEmpty()) {
      return;
    }
    Path first = files.get(0);
    Path base = fileSystem().makeQualified(new Path(Path.SEPARATOR));
    try (BulkDelete bulk = fileSystem().createBulkDelete(base)) {
      Requests.each(
          client(),
          Lists.partition(files, bulk.pageSize()),
          page -> {
            for (Map.Entry<Path, String> refused :
                attempt("delete", page.get(0), () -> bulk.bulkDelete(page))) {
              if (exists(refused.getKey())) {
                throw failure("delete", refused.getKey(), new IOException(refused.getValue()));
              }
            }
          });
    } catch (IOException e) {
      throw failure("delete", first, e);
    }
  }

  @Override
  public void deleteIfEmpty(Path folder) {
    try {
      if (statuses(folder).isEmpty()) {
        fileSystem().delete(folder, false);
      }
    } catch (PathIsNotEmptyDirectoryException inUse) {
      // It stays.
    } catch (IOException e) {
      throw failure("delete", folder, e);
    }
  }

  @Override
  public boolean move(Path source, Path target) {
    if (exists(target)) {
      return false;
    }
    FileSystem fs = fileSystem();
    if (!attempt(
        "move", source, () -> fs.mkdirs(target.getParent()) && fs.rename(source, target))) {
      throw failure("move", source, new IOException("the file system refused"));
    }
    return true;
  }

  @Override
  public boolean movesAtomically(Path folder) {
    return switch (scheme()) {
      case "hdfs" -> true;
      // Only an account with a hierarchical namespace has access control lists.
      case "abfs", "abfss" ->
          attempt(
              "inspect",
              folder,
              () -> fileSystem().hasPathCapability(folder, CommonPathCapabilities.FS_ACLS));
      default ->
          mounted(folder).filter(real -> real.storage().movesAtomically(real.path())).isPresent();
    };
  }

  @Override
  public Iterable<StoredFile> filesUnder(Path folder) {
    return movesAtomically(folder) ? walk(folder) : () -> listFlat(folder);
  }

  /** On HDFS, a flat listing would also fetch where each block lies. */
  private List<StoredFile> walk(Path folder) {
    List<StoredFile> files = new ArrayList<>();
    for (FileStatus status : statuses(folder)) {
      if (status.isDirectory()) {
        files.addAll(walk(under(folder, status)));
      } else {
        files.add(stored(folder, status));
      }
    }
    return files;
  }

  /** An object store lists a thousand files for each request, whatever folders they are in. */
  private Iterator<StoredFile> listFlat(Path folder) {
    RemoteIterator<LocatedFileStatus> listing;
    try {
      listing = fileSystem().listFiles(folder, true);
    } catch (FileNotFoundException missing) {
      return Collections.emptyIterator();
    } catch (IOException e) {
      throw failure("list", folder, e);
    }
    return new AbstractIterator<>() {
      @Override
      protected @Nullable StoredFile computeNext() {
        return attempt("list", folder, listing::hasNext)
            ? stored(folder, attempt("list", folder, listing::next))
            : endOfData();
      }
    };
  }

  private static StoredFile stored(Path folder, FileStatus status) {
    return new StoredFile(under(folder, status), status.getLen(), status.getModificationTime());
  }

  /** Built from the folder, since a listing may spell the authority in another way. */
  private static Path under(Path folder, FileStatus status) {
    return new Path(folder, new Path(null, null, status.getPath().toUri().getPath()));
  }

  private List<FileStatus> statuses(Path folder) {
    try {
      return List.of(fileSystem().listStatus(folder));
    } catch (FileNotFoundException missing) {
      return List.of();
    } catch (IOException e) {
      throw failure("list", folder, e);
    }
  }

  private String scheme() {
    return fileSystem().getUri().getScheme();
  }

  private Optional<PutIfAbsent> putIfAbsent(Path path) {
    return attempt("inspect", path, () -> PutIfAbsent.of(fileSystem(), path));
  }

  /** Where a path of {@code viewfs} really lies. The view passes no conditions on. */
  private Optional<Location> mounted(Path path) {
    if (!(fileSystem() instanceof ViewFileSystem)) {
      return Optional.empty();
    }
    Path real = attempt("resolve", path, () -> resolve(path));
    return real.toUri().equals(path.toUri())
        ? Optional.empty()
        : Optional.of(new Location(Storage.of(real, conf()), real));
  }

  private Path resolve(Path path) throws IOException {
    try {
      return fileSystem().resolvePath(path);
    } catch (FileNotFoundException missing) {
      if (path.isRoot()) {
        throw missing;
      }
      return new Path(resolve(path.getParent()), new Path(null, null, path.getName()));
    }
  }

  static void writeAndClose(FSDataOutputStream out, byte[] bytes) throws IOException {
    try (out) {
      try {
        out.write(bytes);
      } catch (IOException e) {
        // Closing would publish the part that was written.
        if (out.hasCapability(StreamCapabilities.ABORTABLE_STREAM)) {
          out.abort();
        }
        throw e;
      }
    }
  }
}
