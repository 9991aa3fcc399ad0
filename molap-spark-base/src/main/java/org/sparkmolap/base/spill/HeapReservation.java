package org.sparkmolap.base.spill;

import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.apache.spark.memory.MemoryManager;
import org.apache.spark.memory.MemoryMode;
import org.jspecify.annotations.Nullable;

/**
 * Heap for buffers that make a task faster, and that it can do without. It comes from Spark's
 * memory manager, but never makes an operator spill. Outside a task there is only the part that is
 * free.
 */
public final class HeapReservation implements AutoCloseable {
  /** So little is not worth counting, and lets every task make progress. */
  public static final long FREE_BYTES = 16 << 20;

  private final @Nullable TaskContext task = TaskContext.get();
  private long granted;

  /** What a task can count on while all of the executor's slots are busy. */
  public static long taskShare(SparkEnv env, MemoryMode mode) {
    MemoryManager memory = env.memoryManager();
    long pool =
        mode == MemoryMode.OFF_HEAP
            ? memory.maxOffHeapStorageMemory() + memory.offHeapExecutionMemoryUsed()
            : memory.maxOnHeapStorageMemory() + memory.onHeapExecutionMemoryUsed();
    int cores =
        env.conf().getInt("spark.executor.cores", Runtime.getRuntime().availableProcessors());
    // In local mode, the master may ask for more threads than there are processors.
    cores =
        Math.max(
            cores,
            org.apache.spark.SparkContext$.MODULE$.numDriverCores(
                env.conf().get("spark.master", "")));
    return pool / Math.max(1, cores / env.conf().getInt("spark.task.cpus", 1));
  }

  /**
   * The most that it will hold. It cannot be spilled, so most of the task's share is left alone.
   */
  public long limit() {
    return task == null
        ? FREE_BYTES
        : Math.max(FREE_BYTES, taskShare(SparkEnv.get(), MemoryMode.ON_HEAP) / 4);
  }

  /** Grows or shrinks to so many bytes as far as it can, and returns how many it has. */
  public synchronized long resize(long bytes) {
    if (task == null || (granted == 0 && bytes <= FREE_BYTES)) {
      return Math.min(bytes, FREE_BYTES);
    }
    long wanted = Math.max(0, Math.min(bytes, limit()) - FREE_BYTES);
    MemoryManager memory = SparkEnv.get().memoryManager();
    if (wanted > granted) {
      granted +=
          memory.acquireExecutionMemory(wanted - granted, task.taskAttemptId(), MemoryMode.ON_HEAP);
    } else if (wanted < granted) {
      memory.releaseExecutionMemory(granted - wanted, task.taskAttemptId(), MemoryMode.ON_HEAP);
      granted = wanted;
    }
    return Math.min(bytes, FREE_BYTES + granted);
  }

  @Override
  public void close() {
    resize(0);
  }
}
