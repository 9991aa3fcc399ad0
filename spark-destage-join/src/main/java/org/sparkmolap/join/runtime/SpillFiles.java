package org.sparkmolap.join.runtime;

import java.util.ArrayList;
import java.util.List;

/** All the spill files of one join, so that none outlives it. */
final class SpillFiles implements AutoCloseable {
  private final SpillSpace space;
  private final JoinStatistics statistics;
  private final BlockCodec codec;
  private final List<SpillFile> files = new ArrayList<>();

  SpillFiles(SpillSpace space, JoinStatistics statistics) {
    this.space = space;
    this.codec = new BlockCodec(space);
    this.statistics = statistics;
  }

  SpillFile create() {
    files.removeIf(SpillFile::isDeleted);
    SpillFile file = new SpillFile(space, codec, statistics);
    files.add(file);
    return file;
  }

  @Override
  public void close() {
    files.forEach(SpillFile::delete);
    files.clear();
  }
}
