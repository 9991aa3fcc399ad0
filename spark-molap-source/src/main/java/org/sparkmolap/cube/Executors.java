package org.sparkmolap.cube;

import org.apache.spark.SparkContext;

/**
 * What the cluster offers to a build.
 *
 * @param cores of one executor
 * @param slots the cores of all
 * @param taskBytes what one task's array may take
 */
record Executors(int cores, int slots, long taskBytes) {
  private static final long MEGABYTE = 1 << 20;

  static Executors of(SparkContext context) {
    int slots = context.schedulerBackend().defaultParallelism();
    int executors = Math.max(1, context.statusTracker().getExecutorInfos().length - 1);
    int cores =
        context.isLocal()
            ? Math.min(slots, Runtime.getRuntime().availableProcessors())
            : context.conf().getInt("spark.executor.cores", Math.max(1, slots / executors));
    long heap =
        context.isLocal() ? Runtime.getRuntime().maxMemory() : context.executorMemory() * MEGABYTE;
    // A third of a task's share of Spark's execution memory: the writer sorts beside the array,
    // and sizes are estimates. Larger arrays would only leave executors idle.
    double share =
        (heap - 300 * MEGABYTE)
            * context.conf().getDouble("spark.memory.fraction", 0.6)
            / (context.isLocal() ? slots : cores);
    return new Executors(
        cores, slots, (long) Math.max(4 * MEGABYTE, Math.min(share / 3, 256 * MEGABYTE)));
  }

  /** The cores that tasks leave idle, shared among them. */
  int threadsOfEach(int tasks) {
    return Math.max(1, Math.min(cores, slots / tasks));
  }
}
