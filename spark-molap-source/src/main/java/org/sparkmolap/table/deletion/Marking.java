package org.sparkmolap.table.deletion;

import com.google.common.collect.Lists;
import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;
import org.sparkmolap.store.Requests;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.storage.Location;
import org.sparkmolap.table.storage.SentLocation;
import org.sparkmolap.table.storage.Storage;
import org.sparkmolap.table.storage.TaskResults;

/**
 * Data files with the marked rows added to their deletion vectors. The new vectors have been
 * written.
 *
 * @param files in the order in which they were given; one may have no row left
 * @param overlaps whether a marked row had been deleted already
 */
public record Marking(List<DataFile> files, boolean overlaps) {
  private static final int FILES_PER_TASK = 256;

  private record Input(@Nullable DeletionVector old, List<DeletionVector> marks)
      implements Serializable {}

  private record Output(List<DeletionVector> vectors, boolean overlaps) implements Serializable {}

  /** The driver does the work for a few files, one file at a time, and the executors for many. */
  public static Marking of(Location root, List<DataFile> files, Marks marks) {
    List<List<Input>> tasks =
        Lists.partition(files, FILES_PER_TASK).stream()
            .map(
                some ->
                    some.stream()
                        .map(file -> new Input(file.deletions().orElse(null), marks.of(file)))
                        .toList())
            .toList();
    List<Output> outputs =
        tasks.size() <= 1
            ? tasks.stream().map(task -> merge(root, task)).toList()
            : onExecutors(root, tasks);
    Iterator<DataFile> each = files.iterator();
    return new Marking(
        outputs.stream()
            .flatMap(output -> output.vectors().stream())
            .map(vector -> each.next().masked(RowMask.deleting(vector)))
            .toList(),
        outputs.stream().anyMatch(Output::overlaps));
  }

  /** The paths of the files that it wrote. */
  public List<String> written() {
    return files.stream()
        .flatMap(file -> file.deletions().stream())
        .map(DeletionVector::path)
        .distinct()
        .toList();
  }

  private static List<Output> onExecutors(Location root, List<List<Input>> tasks) {
    SparkContext context = SparkSession.active().sparkContext();
    SentLocation sent = SentLocation.of(context, root);
    return TaskResults.collect(
        JavaSparkContext.fromSparkContext(context)
            .parallelize(tasks.stream().map(TaskResults::encode).toList(), tasks.size()),
        task -> merge(sent.open(), TaskResults.<List<Input>>decode(task.next())));
  }

  private static Output merge(Location root, List<Input> inputs) {
    AtomicBoolean overlaps = new AtomicBoolean();
    Function<Input, RoaringBitmap> union =
        input -> {
          RoaringBitmap all = new RoaringBitmap();
          input.marks().forEach(vector -> all.or(read(root, vector)));
          if (input.old() != null) {
            RoaringBitmap old = read(root, input.old());
            overlaps.compareAndSet(false, RoaringBitmap.intersects(all, old));
            all.or(old);
          }
          return all;
        };
    List<DeletionVector> vectors =
        VectorFile.write(root, Requests.ahead(root.storage().client(), inputs, union));
    return new Output(vectors, overlaps.get());
  }

  private static RoaringBitmap read(Location root, DeletionVector vector) {
    return Storage.attempt(
        "read",
        vector.location(root.path()),
        () -> VectorFile.readFromStorage(root.storage().client(), root.path(), vector));
  }
}
