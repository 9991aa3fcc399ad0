package org.sparkmolap.write;

import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.spark.SparkContext;
import org.apache.spark.rdd.RDD;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerStageSubmitted;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.scheduler.SparkListenerTaskStart;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Follows the tasks that compute an RDD. Spark reports a failed job while its other tasks still
 * run, and they may yet create files, so cleaning up has to wait for them.
 */
final class RunningTasks extends SparkListener implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(RunningTasks.class);
  private static final long PATIENCE_MILLIS = 10_000;

  private final SparkContext context;
  private final int rddId;
  private final Set<Integer> stages = new HashSet<>();
  private final Set<Long> tasks = new HashSet<>();

  private RunningTasks(RDD<?> rdd) {
    this.context = rdd.context();
    this.rddId = rdd.id();
  }

  static RunningTasks watch(RDD<?> rdd) {
    RunningTasks running = new RunningTasks(rdd);
    rdd.context().addSparkListener(running);
    return running;
  }

  @Override
  public synchronized void onStageSubmitted(SparkListenerStageSubmitted event) {
    if (event.stageInfo().rddInfos().exists(rdd -> rdd.id() == rddId)) {
      stages.add(event.stageInfo().stageId());
    }
  }

  @Override
  public synchronized void onTaskStart(SparkListenerTaskStart event) {
    if (stages.contains(event.stageId())) {
      tasks.add(event.taskInfo().taskId());
    }
  }

  @Override
  public synchronized void onTaskEnd(SparkListenerTaskEnd event) {
    tasks.remove(event.taskInfo().taskId());
    notifyAll();
  }

  /** Waits a while for the tasks to end. What a slower one leaves is an orphan file. */
  void awaitEnd() {
    long deadline = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(PATIENCE_MILLIS);
    try {
      context.listenerBus().waitUntilEmpty(PATIENCE_MILLIS);
      synchronized (this) {
        while (!tasks.isEmpty() && !context.isStopped() && deadline - System.nanoTime() > 0) {
          TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
        }
      }
    } catch (TimeoutException e) {
      LOG.warn("Cannot tell whether the tasks of a failed write have ended", e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  public void close() {
    context.removeSparkListener(this);
  }
}
