package org.sparkmolap.join.runtime.memory;

import org.apache.spark.unsafe.memory.MemoryBlock;
import org.jspecify.annotations.Nullable;

/** A piece of memory that is filled with records from its start. */
public final class Page {
  public final MemoryBlock memory;
  public final @Nullable Object base;
  public final long start;

  /** Its place in a {@link PageTable}, or 0 for a buffer that no chain refers to. */
  final int number;

  private final int capacity;
  private int used;

  public Page(MemoryBlock memory, int number) {
    this.memory = memory;
    this.base = memory.getBaseObject();
    this.start = memory.getBaseOffset();
    this.capacity = (int) memory.size();
    this.number = number;
  }

  public int used() {
    return used;
  }

  public boolean fits(int rowBytes) {
    return rowBytes <= capacity - used - Records.HEADER_BYTES;
  }

  /** The row must {@link #fits fit}. */
  public void append(long word, int flags, @Nullable Object rowBase, long rowAt, int rowBytes) {
    Records.write(base, start + used, word, flags, rowBase, rowAt, rowBytes);
    used += Records.HEADER_BYTES + rowBytes;
  }

  public void clear() {
    used = 0;
  }
}
