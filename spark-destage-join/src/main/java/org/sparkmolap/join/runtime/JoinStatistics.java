package org.sparkmolap.join.runtime;

/** What one task's join did. */
public final class JoinStatistics {
  public long packetsDestaged;
  long packetsSwapped;
  long clusters;
  long blocksJoined;
  public long rowsFilteredEarly;
  private long bytesSpilled;
  private long bytesWritten;
  long peakMemory;
  long buildNanos;
  int recursionDepth;

  JoinStatistics() {}

  void spilled(int bytes, int storedBytes) {
    bytesSpilled += bytes;
    bytesWritten += storedBytes;
  }

  public long packetsDestaged() {
    return packetsDestaged;
  }

  /** Destaged packets whose sides changed places. */
  public long packetsSwapped() {
    return packetsSwapped;
  }

  public long clusters() {
    return clusters;
  }

  /** The pieces in which keys too large for memory were joined. */
  public long blocksJoined() {
    return blocksJoined;
  }

  /** Probe rows of destaged packets that were known to have no partner, and so not written. */
  public long rowsFilteredEarly() {
    return rowsFilteredEarly;
  }

  /** The spilled rows' size in memory. */
  public long bytesSpilled() {
    return bytesSpilled;
  }

  /** The spilled rows' size on disk. */
  public long bytesWritten() {
    return bytesWritten;
  }

  public long peakMemory() {
    return peakMemory;
  }

  /** The time to read and index the build side. */
  public long buildNanos() {
    return buildNanos;
  }

  /** How many times over an oversized packet was split again. */
  public int recursionDepth() {
    return recursionDepth;
  }
}
