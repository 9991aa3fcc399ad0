package org.sparkmolap.table.storage;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FSDataOutputStreamBuilder;
import org.apache.hadoop.fs.FileAlreadyExistsException;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.PathIsNotEmptyDirectoryException;
import org.apache.hadoop.fs.StreamCapabilities;
import org.apache.spark.sql.internal.SQLConf;
import org.sparkmolap.error.SourceError;

/** HDFS, object stores with a conditional create, and any other file system for one writer. */
public final class HadoopStorage extends Storage {
  public static final String SINGLE_WRITER = "spark.molap.singleWriter";

  /** Both the path capability and the option of {@code createFile}, since Hadoop 3.4.2. */
  static final String CONDITIONAL_CREATE = "fs.option.create.conditional.overwrite";

  HadoopStorage(FileSystem fileSystem, Configuration conf) {
    super(fileSystem, conf);
  }

  @Override
  public void checkWritable(Path path) {
    if (!isHdfs()
        && !createsConditionally(path)
        && !Boolean.parseBoolean(SQLConf.get().getConfString(SINGLE_WRITER, "false"))) {
      throw SourceError.NO_PUT_IF_ABSENT
          .with(path, fileSystem().getUri().getScheme(), SINGLE_WRITER)
          .unsupported();
    }
  }

  @Override
  public boolean exists(Path path) {
    return attempt("look for", path, () -> fileSystem().exists(path));
  }

  @Override
  public List<String> names(Path folder) {
    return statuses(folder).stream().map(status -> status.getPath().getName()).toList();
  }

  @Override
  public byte[] read(Path file) throws IOException {
    long length = fileSystem().getFileStatus(file).getLen();
    MetadataFiles.checkSize(length);
    try (FSDataInputStream in = fileSystem().open(file)) {
      return in.readNBytes((int) length);
    }
  }

  @Override
  public void write(Path file, byte[] bytes) throws IOException {
    writeAndClose(fileSystem().create(file, true), bytes);
  }

  @Override
  public boolean putIfAbsent(Path file, byte[] bytes) throws IOException {
    return createsConditionally(file) ? createConditionally(file, bytes) : rename(file, bytes);
  }

  /** S3A reports a lost race from close, as an error that the caller settles by reading back. */
  private boolean createConditionally(Path file, byte[] bytes) throws IOException {
    try {
      FSDataOutputStreamBuilder<?, ?> create = fileSystem().createFile(file);
      writeAndClose(create.recursive().must(CONDITIONAL_CREATE, true).build(), bytes);
      return true;
    } catch (FileAlreadyExistsException taken) {
      return false;
    }
  }

  /** The name node refuses to rename onto an existing file, under its namespace lock. */
  private boolean rename(Path file, byte[] bytes) throws IOException {
    Path temporary = MetadataFiles.temporarySibling(file);
    boolean renamed = false;
    try {
      write(temporary, bytes);
      renamed = !fileSystem().exists(file) && fileSystem().rename(temporary, file);
      if (!renamed && !fileSystem().exists(file)) {
        throw new IOException("the file system refused to rename " + temporary);
      }
      return renamed;
    } finally {
      if (!renamed) {
        fileSystem().delete(temporary, false);
      }
    }
  }

  @Override
  public void makeDurable(Path file) throws IOException {
    // A closed file is already replicated.
    if (!fileSystem().exists(file)) {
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
  public boolean movesAtomically() {
    return isHdfs();
  }

  @Override
  public List<StoredFile> filesUnder(Path folder) {
    List<StoredFile> files = new ArrayList<>();
    for (FileStatus status : statuses(folder)) {
      // Built from the folder, since a listing may spell the authority in another way.
      Path child = new Path(folder, new Path(null, null, status.getPath().getName()));
      if (status.isDirectory()) {
        files.addAll(filesUnder(child));
      } else {
        files.add(new StoredFile(child, status.getLen(), status.getModificationTime()));
      }
    }
    return files;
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

  private boolean isHdfs() {
    return "hdfs".equals(fileSystem().getUri().getScheme());
  }

  private boolean createsConditionally(Path path) {
    return attempt("inspect", path, () -> fileSystem().hasPathCapability(path, CONDITIONAL_CREATE));
  }

  private static void writeAndClose(FSDataOutputStream out, byte[] bytes) throws IOException {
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
