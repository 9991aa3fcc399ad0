package org.sparkmolap.partition;

/**
 * How a domain slides over a grid. Two threads start from the two ends of the first axis, four from
 * the corners of the first two, and so on; the last axis is never split. With one thread the seed
 * decides the result, and with more their race does too.
 *
 * @param threads at most this many are used: a power of two, up to {@code 2^(dimensions - 1)}
 */
public record Sweep(int threads, Locks locks, long seed) {
  /** One thread and a fixed seed. */
  public static final Sweep REPEATABLE = new Sweep(1, Locks.COLUMN, 0);

  /** What keeps two threads from packing one chunk. */
  public enum Locks {
    /** A thread locks each chunk as it takes it: many locks, and little waiting. */
    CHUNK,
    /** A thread locks the columns along the last axis that its domain is about to slide through. */
    COLUMN
  }

  public Sweep {
    if (threads < 1) {
      throw PartitionError.NO_THREADS.of(threads);
    }
  }
}
