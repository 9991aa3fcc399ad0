package org.sparkmolap.table.storage;

import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.hadoop.util.Shell;

/** The system calls by which {@link LocalStorage} changes a disk. Tests make each fail in turn. */
class LocalDisk {
  void write(Path file, byte[] bytes) throws IOException {
    Files.write(file, bytes);
  }

  void syncFile(Path file) throws IOException {
    try (FileChannel channel = FileChannel.open(file, WRITE)) {
      channel.force(true);
    }
  }

  void syncFolder(Path folder) throws IOException {
    // Windows cannot open a folder as a channel.
    if (!Shell.WINDOWS) {
      try (FileChannel channel = FileChannel.open(folder, READ)) {
        channel.force(true);
      }
    }
  }

  /** Fails, in the same step, if the new name is taken. */
  void link(Path newName, Path existing) throws IOException {
    Files.createLink(newName, existing);
  }

  void move(Path source, Path target) throws IOException {
    Files.move(source, target);
  }

  /** Deletes a file or an empty folder, if it exists. */
  void delete(Path path) throws IOException {
    Files.deleteIfExists(path);
  }
}
