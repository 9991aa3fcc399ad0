package org.sparkmolap.store;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import com.google.common.util.concurrent.UncheckedExecutionException;
import java.io.IOException;
import java.lang.ref.Cleaner;
import java.net.URI;
import java.time.Duration;
import java.util.concurrent.ExecutionException;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.ChecksumFileSystem;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FSDataOutputStreamBuilder;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Options.OpenFileOptions;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.util.functional.FutureIO;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A file system that was opened with certain {@link Credentials}. Hadoop's own cache ignores the
 * settings, so with it the first keys that reach a bucket would serve every later session.
 *
 * <p>The file system is closed once no one refers to its client. Hold on to that while a stream is
 * open.
 */
public final class StoreClient {
  private static final Logger LOG = LoggerFactory.getLogger(StoreClient.class);
  private static final Cleaner CLEANER = Cleaner.create();

  private static final Cache<Credentials, StoreClient> CLIENTS =
      CacheBuilder.newBuilder().maximumSize(256).expireAfterAccess(Duration.ofHours(1)).build();

  private final FileSystem fileSystem;
  private final Credentials credentials;

  private StoreClient(FileSystem fileSystem, Credentials credentials) {
    this.fileSystem = fileSystem;
    this.credentials = credentials;
  }

  /** The client for a path. The settings must not change afterwards. */
  public static StoreClient of(Path path, Configuration conf) throws IOException {
    URI server = serverOf(path.toUri(), conf);
    if ("file".equals(server.getScheme())) {
      return new StoreClient(path.getFileSystem(conf), Credentials.LOCAL);
    }
    Credentials credentials = Credentials.of(server, conf);
    try {
      return CLIENTS.get(credentials, () -> connect(server, conf, credentials));
    } catch (ExecutionException | UncheckedExecutionException e) {
      Throwable cause = requireNonNull(e.getCause());
      Throwables.throwIfInstanceOf(cause, IOException.class);
      Throwables.throwIfUnchecked(cause);
      throw new IOException(e);
    }
  }

  public FileSystem fileSystem() {
    return fileSystem;
  }

  /** Without Hadoop's {@code .crc} files, which would only repeat our own checksums. */
  public FileSystem rawFileSystem() {
    return fileSystem instanceof ChecksumFileSystem summed ? summed.getRawFileSystem() : fileSystem;
  }

  public Credentials credentials() {
    return credentials;
  }

  /** Whether a request takes long enough that it pays to make several at once. */
  public boolean isRemote() {
    return !credentials.equals(Credentials.LOCAL);
  }

  /** Opens a file for reads at any position. Given the length, S3A makes no request for it. */
  public FSDataInputStream open(Path file, long length) throws IOException {
    if (!isRemote()) {
      return rawFileSystem().open(file);
    }
    return FutureIO.awaitFuture(
        rawFileSystem()
            .openFile(file)
            .optLong(OpenFileOptions.FS_OPTION_OPENFILE_LENGTH, length)
            .opt(
                OpenFileOptions.FS_OPTION_OPENFILE_READ_POLICY,
                OpenFileOptions.FS_OPTION_OPENFILE_READ_POLICY_RANDOM)
            .build());
  }

  /** Creates a file whose name no one else uses. S3A is told not to look whether it is taken. */
  public FSDataOutputStream create(Path file) throws IOException {
    if (!rawFileSystem().hasPathCapability(file, "fs.s3a.create.performance")) {
      return rawFileSystem().create(file, true);
    }
    FSDataOutputStreamBuilder<?, ?> builder = rawFileSystem().createFile(file);
    return builder.overwrite(true).recursive().opt("fs.s3a.create.performance", true).build();
  }

  /** As Hadoop completes a path that lacks a scheme or a server. */
  private static URI serverOf(URI path, Configuration conf) {
    if (path.getScheme() != null && path.getAuthority() != null) {
      return path;
    }
    URI standard = FileSystem.getDefaultUri(conf);
    return path.getScheme() == null || path.getScheme().equals(standard.getScheme())
        ? standard
        : path;
  }

  private static StoreClient connect(URI server, Configuration conf, Credentials credentials)
      throws IOException {
    Configuration own = new Configuration(conf);
    own.setBoolean("fs." + server.getScheme() + ".impl.disable.cache", true);
    FileSystem fileSystem = FileSystem.get(server, own);
    StoreClient client = new StoreClient(fileSystem, credentials);
    CLEANER.register(client, () -> close(fileSystem));
    return client;
  }

  private static void close(FileSystem fileSystem) {
    try {
      fileSystem.close();
    } catch (IOException e) {
      LOG.warn("Cannot close the unused client of {}", fileSystem.getUri(), e);
    }
  }
}
