package org.sparkmolap.read;

import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.internal.SQLConf;
import org.sparkmolap.table.FileSet;

/** Divides files among tasks, following Spark's settings for file sources. */
public final class Splits {
  /** Less than this is read before another task would have started. */
  private static final long LEAST_TASK_BYTES = 1 << 20;

  /** What opening a file costs, in bytes that could be read instead. */
  private static final long OPEN_BYTES = 128 << 10;

  private Splits() {}

  public static List<List<FileSlice>> of(SparkSession spark, FileSet set) {
    List<FileSlice> files = FileSlice.whole(set);
    SQLConf conf = spark.sessionState().conf();
    String cores =
        conf.getConfString(
            "spark.sql.leafNodeDefaultParallelism",
            Integer.toString(spark.sparkContext().defaultParallelism()));
    long slots =
        conf.filesMinPartitionNum().isDefined()
            ? (int) conf.filesMinPartitionNum().get()
            : Integer.parseInt(cores);
    long total = files.stream().mapToLong(Splits::weight).sum();
    long needed = ceilDiv(total, Math.max(1, conf.filesMaxPartitionBytes()));
    // Whole waves of tasks, so that no core idles through the last.
    long tasks =
        Math.max(needed, Math.min(ceilDiv(needed, slots) * slots, total / LEAST_TASK_BYTES));
    if (conf.filesMaxPartitionNum().isDefined()) {
      tasks = Math.min(tasks, (int) conf.filesMaxPartitionNum().get());
    }
    // A part of a stripe takes a remote store as many requests as all of it, or more.
    long uncut = set.storage().client().isRemote() ? conf.filesMaxPartitionBytes() : 0;
    return divide(files, (double) total / Math.max(1, tasks), uncut);
  }

  /**
   * Lays the files end to end, and cuts at the containers nearest to each multiple of a weight.
   *
   * @param uncut a file of up to so many bytes goes whole to the task in which its middle lies
   */
  private static List<List<FileSlice>> divide(
      List<FileSlice> files, double taskWeight, long uncut) {
    List<List<FileSlice>> tasks = new ArrayList<>();
    long lastTask = -1;
    long before = 0;
    for (FileSlice file : files) {
      boolean whole = file.bytes() <= uncut;
      double each = (double) weight(file) / file.containers();
      for (int from = 0, to; from < file.containers(); from = to) {
        long task =
            (long) ((before + (whole ? file.containers() / 2.0 : from + 0.5) * each) / taskWeight);
        long end = Math.round(((task + 1) * taskWeight - before) / each);
        to = whole ? file.containers() : (int) Math.max(from + 1, Math.min(file.containers(), end));
        if (task != lastTask) {
          tasks.add(new ArrayList<>());
          lastTask = task;
        }
        tasks.get(tasks.size() - 1).add(file.part(from, to));
      }
      before += weight(file);
    }
    return tasks;
  }

  private static long weight(FileSlice file) {
    return file.bytes() + OPEN_BYTES;
  }

  private static long ceilDiv(long dividend, long divisor) {
    return -Math.floorDiv(-dividend, divisor);
  }
}
