package org.sparkmolap.write;

import java.io.IOException;
import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.Function;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.partition.ChunkOrder;
import org.sparkmolap.partition.Regions;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.storage.TaskResults;

/** The Spark job that writes the files. Only the attempt of each task that Spark accepts counts. */
record WriteJob(WriteSpec spec, @Nullable ChunkOrder grid, Destination destination)
    implements Serializable {

  private record Output(List<DataFile> files, boolean retried) implements Serializable {
    static Output of(List<DataFile> files) {
      TaskContext task = TaskContext.get();
      return new Output(files, task.attemptNumber() > 0 || task.stageAttemptNumber() > 0);
    }
  }

  /** Has each partition write its own rows. */
  List<DataFile> runInPlace(JavaRDD<UnsafeRow> rows) {
    return run(rows, this::writePartition);
  }

  /**
   * Shuffles each row to the task for its bucket and its region of the grid.
   *
   * @param lanes the buckets are dealt out among this many groups of tasks
   */
  List<DataFile> runShuffled(JavaRDD<UnsafeRow> rows, int lanes, Regions regions) {
    int tasks = lanes * regions.count();
    return run(
        BatchShuffle.of(
            rows.mapPartitionsToPair(input -> new Batches(input, tasks, router(lanes, regions))),
            tasks,
            spec.rowFields()),
        this::writeRegion);
  }

  private List<DataFile> run(JavaRDD<UnsafeRow> input, Function<Iterator<UnsafeRow>, Output> task) {
    List<Output> outputs;
    try (RunningTasks running = RunningTasks.watch(input.rdd())) {
      try {
        outputs = TaskResults.collect(input, task);
      } catch (Throwable e) { // Spark throws checked exceptions that it does not declare.
        running.awaitEnd();
        destination.discardAllBut(List.of());
        throw e;
      }
    }
    List<DataFile> files = outputs.stream().flatMap(output -> output.files().stream()).toList();
    if (outputs.stream().anyMatch(Output::retried)
        || input.context().getConf().getBoolean("spark.speculation", false)) {
      destination.discardAllBut(files);
    }
    return files;
  }

  private Batches.Router router(int lanes, Regions regions) {
    RowKeys keys = new RowKeys(spec, grid);
    // A heavy chunk is spread by input partition, not by turns: a partition that is computed again
    // in another order must still send each row where it went before.
    int partition = TaskContext.getPartitionId();
    long[] arrival = {RowBuffer.firstArrival(partition)};
    Runnable pace = spec.pace().forTask();
    return (row, buffers) -> {
      pace.run();
      long position = keys.position(row);
      long key = keys.key(row, position);
      int lane = lanes == 1 ? 0 : keys.bucket(key) % lanes;
      int task = lane * regions.count() + regions.regionOf(position, partition);
      buffers[task].addTagged(row, key, arrival[0]++);
      return task;
    };
  }

  private Output writePartition(Iterator<UnsafeRow> rows) throws IOException {
    try (PartitionWriter writer = new PartitionWriter(spec, grid, destination)) {
      while (rows.hasNext()) {
        writer.add(rows.next());
      }
      return Output.of(writer.finish());
    }
  }

  private Output writeRegion(Iterator<UnsafeRow> tagged) throws IOException {
    try (RegionWriter writer = new RegionWriter(spec, new RowKeys(spec, grid), destination)) {
      while (tagged.hasNext()) {
        writer.add(tagged.next());
      }
      return Output.of(writer.finish());
    }
  }
}
