package org.sparkmolap.table.storage;

import static org.sparkmolap.table.storage.Faults.step;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FSDataOutputStreamBuilder;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.LocatedFileStatus;
import org.apache.hadoop.fs.Options;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.PathFilter;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.fs.RemoteIterator;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.util.functional.RemoteIterators;

/**
 * Local folders under {@code faulty:}, where a chosen create, write, close, rename or delete fails.
 * A path that holds {@link #OBJECT_STORE} offers a conditional create, as S3A does.
 */
public final class FaultyFileSystem extends RawLocalFileSystem {
  public static final String SETTING = "fs.faulty.impl";
  public static final String OBJECT_STORE = "object-store";

  /** In a path that holds this, a rename answers false though it has happened. */
  public static final String DENIES_RENAMES = "denies-renames";

  @Override
  public URI getUri() {
    return URI.create("faulty:///");
  }

  @Override
  public String getScheme() {
    return "faulty";
  }

  /** The superclass would start a process. */
  @Override
  public void setPermission(Path path, FsPermission permission) {}

  @Override
  public boolean hasPathCapability(Path path, String capability) {
    return capability.equals(Options.CreateFileOptionKeys.FS_OPTION_CREATE_CONDITIONAL_OVERWRITE)
        && path.toString().contains(OBJECT_STORE);
  }

  @Override
  protected OutputStream createOutputStreamWithMode(Path path, boolean append, FsPermission mode)
      throws IOException {
    java.nio.file.Path file = pathToFile(path).toPath();
    step(() -> Files.write(file, new byte[0]));
    return new OutputStream() {
      @Override
      public void write(int b) throws IOException {
        write(new byte[] {(byte) b}, 0, 1);
      }

      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        byte[] part = Arrays.copyOfRange(bytes, offset, offset + length);
        step(() -> Files.write(file, part, StandardOpenOption.APPEND));
      }

      @Override
      public void close() throws IOException {
        step(() -> {});
      }
    };
  }

  @Override
  public FSDataOutputStreamBuilder<?, ?> createFile(Path path) {
    return new ConditionalCreate(path);
  }

  @Override
  public boolean rename(Path source, Path target) throws IOException {
    boolean[] done = {false};
    step(() -> done[0] = super.rename(source, target));
    return done[0] && !target.toString().contains(DENIES_RENAMES);
  }

  @Override
  public boolean delete(Path path, boolean recursive) throws IOException {
    boolean[] done = {false};
    step(() -> done[0] = super.delete(path, recursive));
    return done[0];
  }

  /** The superclass would ask for each file's owner, which it knows only under {@code file:}. */
  @Override
  protected RemoteIterator<LocatedFileStatus> listLocatedStatus(Path folder, PathFilter filter)
      throws IOException {
    return RemoteIterators.mappingRemoteIterator(
        RemoteIterators.remoteIteratorFromArray(listStatus(folder, filter)),
        file ->
            new LocatedFileStatus(
                new FileStatus(
                    file.getLen(),
                    file.isDirectory(),
                    1,
                    1,
                    file.getModificationTime(),
                    file.getPath()),
                null));
  }

  /** Uploads on close, which is also where a lost race shows. */
  private final class ConditionalCreate
      extends FSDataOutputStreamBuilder<FSDataOutputStream, ConditionalCreate> {
    ConditionalCreate(Path path) {
      super(FaultyFileSystem.this, path);
    }

    @Override
    public ConditionalCreate getThisBuilder() {
      return this;
    }

    @Override
    public FSDataOutputStream build() {
      if (!getMandatoryKeys().contains(PutIfAbsent.CONDITION)) {
        throw new AssertionError("An unconditional create of " + getPath());
      }
      java.nio.file.Path file = pathToFile(getPath()).toPath();
      ByteArrayOutputStream upload =
          new ByteArrayOutputStream() {
            @Override
            public void close() throws IOException {
              Files.createDirectories(file.getParent());
              java.nio.file.Path whole = Files.createTempFile(file.getParent(), "", ".tmp");
              try {
                step(() -> Files.createLink(file, Files.write(whole, toByteArray())));
              } finally {
                Files.delete(whole);
              }
            }
          };
      return new FSDataOutputStream(upload, null);
    }
  }
}
