package org.sparkmolap.workload;

import static scala.jdk.javaapi.CollectionConverters.asJava;

import java.util.List;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.spark.SparkContext;
import org.apache.spark.executor.TaskMetrics;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.adaptive.AdaptiveSparkPlanHelper;
import org.apache.spark.sql.execution.metric.SQLMetric;
import org.sparkmolap.cli.error.CliError;
import scala.PartialFunction$;

/** Runs a query on an otherwise idle Spark context, and measures it. */
public final class QueryMeter {
  private static final AdaptiveSparkPlanHelper PLANS = new AdaptiveSparkPlanHelper() {};

  private QueryMeter() {}

  /** The time runs from the making of the query, which analyses it, to its last row. */
  public static Measurement measure(SparkContext context, Supplier<Dataset<Row>> query) {
    Tasks tasks = new Tasks();
    awaitEvents(context);
    context.addSparkListener(tasks);
    try {
      long start = System.nanoTime();
      Dataset<Row> result = query.get();
      List<Row> rows = result.collectAsList();
      double seconds = (System.nanoTime() - start) / 1e9;
      awaitEvents(context);
      return new Measurement(
          seconds,
          tasks.shuffledBytes.get(),
          containersRead(result.queryExecution().executedPlan()),
          tasks.peakMemory.get(),
          Answer.ofRows(rows));
    } finally {
      context.removeSparkListener(tasks);
    }
  }

  private static long containersRead(SparkPlan plan) {
    List<SparkPlan> nodes =
        asJava(
            PLANS.collectWithSubqueries(
                plan, PartialFunction$.MODULE$.<SparkPlan, SparkPlan>fromFunction(node -> node)));
    return nodes.stream()
        .flatMap(node -> Stream.ofNullable(asJava(node.metrics()).get("containersRead")))
        .distinct()
        .mapToLong(SQLMetric::value)
        .sum();
  }

  private static void awaitEvents(SparkContext context) {
    try {
      context.listenerBus().waitUntilEmpty();
    } catch (TimeoutException e) {
      throw CliError.STUCK_LISTENERS.with().illegalState(e);
    }
  }

  private static final class Tasks extends SparkListener {
    final AtomicLong shuffledBytes = new AtomicLong();
    final AtomicLong peakMemory = new AtomicLong();

    @Override
    public void onTaskEnd(SparkListenerTaskEnd end) {
      TaskMetrics metrics = end.taskMetrics();
      if (metrics != null) {
        shuffledBytes.addAndGet(metrics.shuffleWriteMetrics().bytesWritten());
        peakMemory.accumulateAndGet(metrics.peakExecutionMemory(), Math::max);
      }
    }
  }
}
