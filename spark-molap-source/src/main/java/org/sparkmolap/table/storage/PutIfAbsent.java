package org.sparkmolap.table.storage;

import com.google.common.base.Throwables;
import com.google.common.util.concurrent.Uninterruptibles;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.FSDataOutputStreamBuilder;
import org.apache.hadoop.fs.FileAlreadyExistsException;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.sparkmolap.store.Requests;

/** The ways in which a Hadoop file system makes a whole file appear, unless its name is taken. */
enum PutIfAbsent {
  /** HDFS and ABFS refuse, in the same step, to rename onto a file. Others may not. */
  RENAME {
    @Override
    boolean put(HadoopStorage storage, Path file, byte[] bytes) throws IOException {
      FileSystem files = storage.fileSystem();
      Path temporary = MetadataFiles.temporarySibling(file);
      boolean renamed = false;
      try {
        storage.write(temporary, bytes);
        renamed = !files.exists(file) && files.rename(temporary, file);
        if (!renamed && !files.exists(file)) {
          throw new IOException("the file system refused to rename " + temporary);
        }
        return renamed;
      } finally {
        if (!renamed) {
          files.delete(temporary, false);
        }
      }
    }
  },

  /** S3A sends {@code If-None-Match: *} with the upload. */
  CONDITIONAL_CREATE {
    @Override
    boolean put(HadoopStorage storage, Path file, byte[] bytes) throws IOException {
      for (int attempt = 0; ; attempt++) {
        try {
          FSDataOutputStreamBuilder<?, ?> create = storage.fileSystem().createFile(file);
          HadoopStorage.writeAndClose(create.recursive().must(CONDITION, true).build(), bytes);
          return true;
        } catch (IOException e) {
          if (saysTaken(e)) {
            return false;
          }
          if (attempt == MOST_RETRIES || !says(e, OVERLAPPED)) {
            throw e;
          }
          Uninterruptibles.sleepUninterruptibly(
              Duration.ofMillis(ThreadLocalRandom.current().nextLong(10L << attempt)));
        }
      }
    }
  },

  /**
   * Told not to overwrite, Google's connector uploads on the condition that the object has no
   * generation yet. The object appears when its stream is closed.
   */
  CREATE_NEW {
    @Override
    boolean put(HadoopStorage storage, Path file, byte[] bytes) throws IOException {
      // An interrupt would end the upload early and publish a part, so it must not reach the
      // thread.
      Future<Boolean> upload =
          Requests.start(
              () -> {
                HadoopStorage.writeAndClose(storage.fileSystem().create(file, false), bytes);
                return true;
              });
      try {
        return Requests.await(upload);
      } catch (IOException e) {
        if (saysTaken(e)) {
          return false;
        }
        throw e;
      }
    }
  };

  /** Both the path capability and the option of {@code createFile}, since Hadoop 3.4.2. */
  static final String CONDITION = "fs.option.create.conditional.overwrite";

  private static final int MOST_RETRIES = 10;

  // The connectors are not on our class path, so their errors are known by their texts.
  private static final Pattern TAKEN =
      Pattern.compile("Status Code: 412\\b|\\b412 Precondition Failed");

  /** S3 wrote nothing, because another request for the key was under way. */
  private static final Pattern OVERLAPPED = Pattern.compile("Status Code: 409\\b");

  /** See {@link Storage#putIfAbsent}. */
  abstract boolean put(HadoopStorage storage, Path file, byte[] bytes) throws IOException;

  /** The way that is safe for several writers, if the file system has one. */
  static Optional<PutIfAbsent> of(FileSystem files, Path path) throws IOException {
    return switch (files.getUri().getScheme()) {
      case "hdfs", "abfs", "abfss" -> Optional.of(RENAME);
      case "gs" -> Optional.of(CREATE_NEW);
      default ->
          files.hasPathCapability(path, CONDITION)
              ? Optional.of(CONDITIONAL_CREATE)
              : Optional.empty();
    };
  }

  /**
   * Creates one file in a folder twice, and tells whether the store refused the second. Some accept
   * the condition and ignore it.
   */
  boolean works(HadoopStorage storage, Path folder) throws IOException {
    Path file = MetadataFiles.temporarySibling(new Path(folder, "probe"));
    try {
      put(storage, file, new byte[] {1});
      return !put(storage, file, new byte[] {2}) && storage.read(file, 1)[0] == 1;
    } finally {
      storage.deleteFiles(List.of(file));
    }
  }

  private static boolean saysTaken(IOException error) {
    return error instanceof FileAlreadyExistsException
        || error instanceof java.nio.file.FileAlreadyExistsException
        || says(error, TAKEN);
  }

  private static boolean says(IOException error, Pattern text) {
    return Throwables.getCausalChain(error).stream()
        .anyMatch(cause -> text.matcher(String.valueOf(cause.getMessage())).find());
  }
}
