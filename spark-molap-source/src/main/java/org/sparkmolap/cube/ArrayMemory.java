package org.sparkmolap.cube;

import java.util.function.LongConsumer;
import org.apache.spark.TaskContext;
import org.apache.spark.memory.MemoryConsumer;
import org.apache.spark.memory.MemoryMode;
import org.apache.spark.util.TaskCompletionListener;
import org.sparkmolap.error.SourceError;

/**
 * Takes an array's memory from Spark's memory manager, a page at a time. An array cannot spill: the
 * build is split so that it need not.
 */
final class ArrayMemory extends MemoryConsumer implements LongConsumer {
  private static final long STEP = 1 << 20;

  private long needed;

  ArrayMemory(TaskContext task) {
    super(task.taskMemoryManager(), STEP, MemoryMode.ON_HEAP);
    task.addTaskCompletionListener((TaskCompletionListener) done -> releaseAll());
  }

  @Override
  public synchronized void accept(long bytes) {
    needed += bytes;
    if (needed > getUsed()) {
      acquireMemory(needed - getUsed() + STEP);
      if (needed > getUsed()) {
        throw SourceError.CUBE_MEMORY.with(getUsed(), CubeSettings.TASK_MEMORY).illegalState();
      }
    } else if (getUsed() - needed > 2 * STEP) {
      freeMemory(getUsed() - needed - STEP);
    }
  }

  @Override
  public long spill(long size, MemoryConsumer trigger) {
    return 0;
  }

  synchronized void releaseAll() {
    needed = 0;
    freeMemory(getUsed());
  }
}
