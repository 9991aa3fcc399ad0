package org.sparkmolap.phi.exec;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.AbstractIterator;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.Dependency;
import org.apache.spark.InterruptibleIterator;
import org.apache.spark.Partition;
import org.apache.spark.SparkContext;
import org.apache.spark.TaskContext;
import org.apache.spark.rdd.DeterministicLevel;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.execution.metric.SQLMetric;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.join.filter.Inbox;
import org.sparkmolap.read.ContainerReader;
import org.sparkmolap.read.ContainerScan;
import org.sparkmolap.read.FileSlice;
import org.sparkmolap.read.ScanMetric;
import org.sparkmolap.table.DataFile;
import scala.collection.immutable.Map;
import scala.collection.immutable.Seq;
import scala.jdk.javaapi.CollectionConverters;
import scala.reflect.ClassTag;

/** One partition for each bucket, empty ones too, so that two of these can be zipped. */
final class BucketRDD extends RDD<ColumnarBatch> {
  static final String ROWS = "numOutputRows";
  private static final long serialVersionUID = 1L;

  private final transient BucketSource source;
  private final transient BucketHomes homes;
  private final ContainerScan scan;
  private final Inbox inbox;
  private final Map<String, SQLMetric> metrics;

  /**
   * @param skipped the containers that the driver has ruled out
   * @param repeats whether an earlier bucket reads the same files, and counts their containers
   */
  private record Bucket(int index, List<FileSlice> files, long skipped, boolean repeats)
      implements Partition {}

  BucketRDD(
      SparkContext context,
      BucketSource source,
      ContainerScan scan,
      Inbox inbox,
      Map<String, SQLMetric> metrics) {
    super(context, Seqs.<Dependency<?>>of(), ClassTag.apply(ColumnarBatch.class));
    this.source = source;
    this.homes = scan.usesCache() ? BucketHomes.of(context) : BucketHomes.NONE;
    this.scan = scan;
    this.inbox = inbox;
    this.metrics = metrics;
  }

  @Override
  public Partition[] getPartitions() {
    int groups = source.whole() ? 1 : source.buckets();
    List<List<FileSlice>> files =
        Stream.<List<FileSlice>>generate(ArrayList::new).limit(groups).toList();
    long[] skipped = new long[groups];
    for (DataFile file : source.files().files()) {
      int group = Math.floorMod(file.bucket(), groups);
      if (scan.mayMatch(file)) {
        files.get(group).add(FileSlice.whole(file));
      } else {
        skipped[group] += file.containers();
      }
    }
    return IntStream.range(0, source.buckets())
        .mapToObj(
            bucket ->
                new Bucket(
                    bucket, files.get(bucket % groups), skipped[bucket % groups], bucket >= groups))
        .toArray(Partition[]::new);
  }

  /**
   * The joins and aggregates on these rows order them by the memory that they get. Spark must know
   * that before it reruns a part of a shuffle that deals rows out in turn.
   */
  @Override
  public scala.Enumeration.Value getOutputDeterministicLevel() {
    return DeterministicLevel.UNORDERED();
  }

  @Override
  public Seq<String> getPreferredLocations(Partition partition) {
    return Seqs.from(homes.of(partition.index()));
  }

  @Override
  public scala.collection.Iterator<ColumnarBatch> compute(Partition partition, TaskContext task) {
    Batches batches = new Batches((Bucket) partition, task);
    task.addTaskCompletionListener(batches);
    return new InterruptibleIterator<>(task, CollectionConverters.asScala(batches));
  }

  private final class Batches extends AbstractIterator<ColumnarBatch>
      implements TaskCompletionListener {
    private final Bucket bucket;
    private final TaskContext task;
    private @Nullable ContainerReader reader;
    private final WaitingScans waiting;
    private boolean narrowed;
    private boolean finished;
    private long rows;

    Batches(Bucket bucket, TaskContext task) {
      this.bucket = bucket;
      this.task = task;
      // A remote store is asked now, side by side for all the scans of this task.
      this.reader = scan.open(bucket.files());
      this.waiting = WaitingScans.of(task);
      waiting.add(reader);
    }

    @Override
    protected @Nullable ColumnarBatch computeNext() {
      ContainerReader open = reader();
      try {
        waiting.start(open);
        if (!open.next()) {
          // A task may read many buckets, and must not keep the buffers and filters of them all.
          finish();
          return endOfData();
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e.getMessage(), e);
      }
      rows += open.get().numRows();
      return open.get();
    }

    @Override
    public void onTaskCompletion(TaskContext ended) {
      finish();
    }

    /** Only at the first row have the joins above read their build sides. */
    private ContainerReader reader() {
      ContainerReader open = requireNonNull(reader);
      if (!narrowed) {
        narrowed = true;
        open.narrow(inbox.take(bucket.index()));
      }
      return open;
    }

    private synchronized void finish() {
      if (finished) {
        return;
      }
      finished = true;
      try (ContainerReader ended = reader()) {
        reader = null;
        waiting.remove(ended);
        metrics.apply(ROWS).add(rows);
        count(ended, ScanMetric.BYTES_READ, 0);
        count(ended, ScanMetric.BYTES_FROM_CACHE, 0);
        if (!bucket.repeats()) {
          count(ended, ScanMetric.CONTAINERS_READ, 0);
          count(ended, ScanMetric.CONTAINERS_SKIPPED, bucket.skipped());
        }
        task.taskMetrics().inputMetrics().incRecordsRead(rows);
        task.taskMetrics().inputMetrics().incBytesRead(ended.metric(ScanMetric.BYTES_READ));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    private void count(ContainerReader ended, ScanMetric metric, long more) {
      metrics.apply(metric.key()).add(ended.metric(metric) + more);
    }
  }
}
