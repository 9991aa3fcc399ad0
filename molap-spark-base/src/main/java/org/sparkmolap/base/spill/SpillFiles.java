package org.sparkmolap.base.spill;

import java.util.ArrayList;
import java.util.List;

/** All the spill files of one operator in one task, so that none outlives it. */
public final class SpillFiles implements AutoCloseable {
  /** Is told of each block that is written. */
  public interface Meter {
    void wrote(int bytes, int storedBytes);
  }

  private final SpillSpace space;
  private final String operator;
  private final Meter meter;
  private final BlockCodec codec;
  private final List<SpillFile> files = new ArrayList<>();

  /**
   * @param operator what errors call it, such as "the join"
   */
  public SpillFiles(SpillSpace space, String operator, Meter meter) {
    this.space = space;
    this.operator = operator;
    this.meter = meter;
    this.codec = new BlockCodec(space);
  }

  public SpillFile create() {
    files.removeIf(SpillFile::isDeleted);
    SpillFile file = new SpillFile(space, codec, operator, meter);
    files.add(file);
    return file;
  }

  @Override
  public void close() {
    files.forEach(SpillFile::delete);
    files.clear();
  }
}
