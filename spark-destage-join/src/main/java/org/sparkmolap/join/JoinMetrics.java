package org.sparkmolap.join;

import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Objects;
import java.util.function.ToLongFunction;
import org.apache.spark.SparkContext;
import org.apache.spark.executor.TaskMetrics;
import org.apache.spark.sql.execution.metric.SQLMetric;
import org.apache.spark.sql.execution.metric.SQLMetrics;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.join.runtime.JoinStatistics;

/** The join's metrics in the Spark UI. */
final class JoinMetrics implements Serializable {
  static final String OUTPUT_ROWS = "numOutputRows";

  private static final long serialVersionUID = 1L;
  private static final String DEPTH = "recursionDepth";

  private enum Unit {
    COUNT,
    BYTES,
    NANOS
  }

  private record Sum(String name, String label, Unit unit, ToLongFunction<JoinStatistics> value) {}

  private static final List<Sum> SUMS =
      List.of(
          new Sum("buildTime", "time to build", Unit.NANOS, JoinStatistics::buildNanos),
          new Sum("peakMemory", "peak memory", Unit.BYTES, JoinStatistics::peakMemory),
          new Sum("spillSize", "spill size", Unit.BYTES, JoinStatistics::bytesSpilled),
          new Sum(
              "packetsDestaged", "packets destaged", Unit.COUNT, JoinStatistics::packetsDestaged),
          new Sum(
              "packetsSwapped",
              "packets with sides swapped",
              Unit.COUNT,
              JoinStatistics::packetsSwapped),
          new Sum("clusters", "processing clusters", Unit.COUNT, JoinStatistics::clusters),
          new Sum("blocksJoined", "blocks of huge keys", Unit.COUNT, JoinStatistics::blocksJoined),
          new Sum(
              "rowsFilteredEarly",
              "probe rows filtered early",
              Unit.COUNT,
              JoinStatistics::rowsFilteredEarly));

  private final HashMap<String, SQLMetric> byName = new HashMap<>();

  JoinMetrics(SparkContext context) {
    byName.put(OUTPUT_ROWS, SQLMetrics.createMetric(context, "number of output rows"));
    // The UI shows this kind as the least, median and greatest of the tasks, and not as their sum.
    byName.put(DEPTH, SQLMetrics.createAverageMetric(context, "recursion depth"));
    for (Sum sum : SUMS) {
      byName.put(
          sum.name(),
          switch (sum.unit()) {
            case COUNT -> SQLMetrics.createMetric(context, sum.label());
            case BYTES -> SQLMetrics.createSizeMetric(context, sum.label(), -1);
            case NANOS -> SQLMetrics.createNanoTimingMetric(context, sum.label(), -1);
          });
    }
  }

  scala.collection.immutable.Map<String, SQLMetric> asMap() {
    return Seqs.from(byName);
  }

  SQLMetric get(String name) {
    return Objects.requireNonNull(byName.get(name));
  }

  void record(JoinStatistics statistics, TaskMetrics task) {
    for (Sum sum : SUMS) {
      get(sum.name()).add(sum.value().applyAsLong(statistics));
    }
    if (statistics.recursionDepth() > 0) {
      get(DEPTH).set((double) statistics.recursionDepth());
    }
    task.incMemoryBytesSpilled(statistics.bytesSpilled());
    task.incDiskBytesSpilled(statistics.bytesWritten());
    task.incPeakExecutionMemory(statistics.peakMemory());
  }
}
