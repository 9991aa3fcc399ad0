package org.sparkmolap.join.runtime.memory;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.LongConsumer;
import org.apache.spark.memory.MemoryConsumer;
import org.apache.spark.memory.MemoryMode;
import org.apache.spark.memory.TaskMemoryManager;
import org.apache.spark.unsafe.memory.MemoryAllocator;
import org.apache.spark.unsafe.memory.MemoryBlock;

/**
 * A join's account with Spark's task memory manager.
 *
 * <p>Reserving and allocating are separate. Callers {@link #reserve} first and destage if that
 * fails, but {@link #allocate} never refuses: a join that has nothing left to destage goes on with
 * a small overdraft rather than fail.
 */
public final class JoinMemory extends MemoryConsumer {
  private static final long MAX_STEP_BYTES = 1 << 20;

  private final long limit;
  private final LongConsumer shrinkTo;
  private volatile Thread owner = Thread.currentThread();
  private boolean reserving;
  private long held;
  private long peak;

  /** Freed pages that the reservation still covers. Using one again spares the collector. */
  private final Deque<MemoryBlock> spare = new ArrayDeque<>();

  /**
   * @param shrinkTo frees memory until no more than so many bytes are held, as far as it can
   */
  public JoinMemory(TaskMemoryManager manager, long limit, LongConsumer shrinkTo) {
    super(manager, manager.getTungstenMemoryMode());
    this.limit = limit;
    this.shrinkTo = shrinkTo;
  }

  public long held() {
    return held;
  }

  public long peak() {
    return peak;
  }

  /** Whether Spark grants these bytes on top of those held. */
  public boolean reserve(long bytes) {
    long wanted = held + bytes;
    if (wanted > getUsed()) {
      // A little extra spares the manager's lock most pages, and costs a tiny table nothing.
      reserveUpTo(wanted + Math.min(held / 8, MAX_STEP_BYTES));
    }
    return wanted <= getUsed();
  }

  /** Tries to raise the reservation to this total. Returns the reservation. */
  public long reserveUpTo(long total) {
    long missing = Math.min(total, limit) - getUsed();
    if (missing > 0) {
      reserving = true;
      try {
        acquireMemory(missing);
      } finally {
        reserving = false;
      }
    }
    return getUsed();
  }

  /** Gives back what is reserved but not held. */
  public void trim() {
    spare.clear();
    if (getUsed() > held) {
      freeMemory(getUsed() - held);
    }
  }

  /** Memory of any content. The size is a multiple of eight. */
  MemoryBlock allocate(long bytes) {
    MemoryBlock page = bytes == PageTable.MAX_PAGE_BYTES ? spare.poll() : null;
    hold(bytes);
    return page != null ? page : fresh(bytes);
  }

  private MemoryBlock fresh(long bytes) {
    return getMode() == MemoryMode.OFF_HEAP
        ? MemoryAllocator.UNSAFE.allocate(bytes)
        : MemoryBlock.fromLongArray(new long[Math.toIntExact(bytes / Long.BYTES)]);
  }

  private void hold(long bytes) {
    held += bytes;
    peak = Math.max(peak, held);
    dropUncovered();
  }

  private void dropUncovered() {
    while (!spare.isEmpty() && held + (long) spare.size() * PageTable.MAX_PAGE_BYTES > getUsed()) {
      spare.removeLast();
    }
  }

  public MemoryBlock allocateZeroed(long bytes) {
    hold(bytes);
    MemoryBlock block = fresh(bytes);
    if (getMode() == MemoryMode.OFF_HEAP) {
      block.fill((byte) 0);
    }
    return block;
  }

  public void free(MemoryBlock block) {
    held -= block.size();
    if (getMode() == MemoryMode.OFF_HEAP) {
      MemoryAllocator.UNSAFE.free(block);
    } else if (block.size() == PageTable.MAX_PAGE_BYTES) {
      spare.push(block);
      dropUncovered();
    }
  }

  /** Notes which thread runs the join now. Some operators read their input on a second thread. */
  public void adoptThread() {
    if (owner != Thread.currentThread()) {
      synchronized (this) {
        owner = Thread.currentThread();
      }
    }
  }

  @Override
  public synchronized long spill(long bytes, MemoryConsumer trigger) {
    // Probing takes no lock, so only the join's own thread can know that it stands still. The
    // join's own requests are refused here because their callers choose what to destage.
    if (owner != Thread.currentThread() || reserving) {
      return 0;
    }
    long reserved = getUsed();
    shrinkTo.accept(Math.max(0, reserved - bytes));
    trim();
    return reserved - getUsed();
  }
}
