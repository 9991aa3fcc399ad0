package org.sparkmolap.join.runtime;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;

/** All the spill files of one join, so that none outlives it. */
final class SpillFiles implements AutoCloseable {
  /** Holds one block as it is stored, on its way to or from a file. */
  static final class Buffer extends ByteArrayOutputStream {
    byte[] array() {
      return buf;
    }

    byte[] arrayOfAtLeast(int bytes) {
      if (buf.length < bytes) {
        buf = new byte[bytes];
      }
      return buf;
    }
  }

  private final SpillSpace space;
  private final JoinStatistics statistics;
  private final Buffer buffer = new Buffer();
  private final List<SpillFile> files = new ArrayList<>();

  SpillFiles(SpillSpace space, JoinStatistics statistics) {
    this.space = space;
    this.statistics = statistics;
  }

  SpillFile create() {
    files.removeIf(SpillFile::isDeleted);
    SpillFile file = new SpillFile(space, buffer, statistics);
    files.add(file);
    return file;
  }

  @Override
  public void close() {
    files.forEach(SpillFile::delete);
    files.clear();
  }
}
