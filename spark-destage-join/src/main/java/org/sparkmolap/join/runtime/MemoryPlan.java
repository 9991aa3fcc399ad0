package org.sparkmolap.join.runtime;

import org.sparkmolap.join.runtime.memory.PageTable;
import org.sparkmolap.join.runtime.table.PacketStore;

/**
 * The sizes that follow from the memory that a join can expect. None depends on an estimate of the
 * input.
 *
 * @param share the memory that the join expects to get
 * @param limit the memory that it may take at most
 */
public record MemoryPlan(long share, long limit) {
  public MemoryPlan {
    limit = Math.min(limit, PageTable.MAX_BYTES);
    share = Math.min(share, limit);
  }

  /**
   * How many packets a table is split into: as many as can have a write buffer of a useful size, so
   * that even the largest is likely to fit in memory later. More than 128 make the build slower.
   */
  public int packets() {
    return (int) clamp(share / (16 << 10), 4, 128);
  }

  /** The size of a destaged packet's write buffer, and so of a block on disk. */
  public int blockBytes() {
    return (int) clamp(share / (2L * packets()), 512, 32 << 10) & -Long.BYTES;
  }

  /** A smaller table stays in one piece, and pays nothing for packets. */
  public long splitBytes() {
    return Math.min(share / 8, 64 << 20);
  }

  /**
   * Packets are grouped up to this size. Filling a large memory would save no I/O, while a small
   * table stays in the processor's cache and leaves room for the operators that take its results.
   */
  long clusterBytes() {
    return Math.min(share, 4 << 20);
  }

  /** What the join uses even if Spark grants nothing, so that it always gets on. */
  public long floorBytes() {
    return Math.min(share / 2, 1 << 20);
  }

  /** The first packet of a key that is one integer, among keys that span a wide range. */
  public int packetOf(long key) {
    return WordHash.scale(
        WordHash.of(key >> PacketStore.MOST_RUN_BITS, WordHash.seed(0)), packets());
  }

  public static long clamp(long value, long least, long most) {
    return Math.max(least, Math.min(most, value));
  }
}
