package org.sparkmolap.table.upkeep;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import com.google.common.collect.Iterators;
import java.io.Serializable;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;
import org.sparkmolap.table.storage.Location;
import org.sparkmolap.table.storage.SentLocation;
import scala.Tuple2;

/**
 * Names of files under one root, each with a value such as its length. Upkeep works on these, so
 * that the same steps run on the driver for a small table and on the executors for a large one.
 */
public sealed interface FileBag {
  /** What is done with some of the items, wherever they are. */
  interface Step extends Serializable {
    Iterable<Tuple2<String, String>> apply(Location root, List<Tuple2<String, String>> items);
  }

  /** On the executors, it runs only when a result is asked for, and again for each. */
  FileBag map(Step step);

  /** Each name that the other lacks, once. Both are in the same place, and are complete by then. */
  FileBag minus(FileBag other);

  /** Both are in the same place. */
  FileBag plus(FileBag other);

  FileBag onExecutors(SparkSession spark);

  List<Tuple2<String, String>> collect();

  long count();

  record OnDriver(Location root, List<Tuple2<String, String>> items) implements FileBag {
    private static final int TASKS_PER_CORE = 4;

    @Override
    public FileBag map(Step step) {
      return new OnDriver(root, ImmutableList.copyOf(step.apply(root, items)));
    }

    @Override
    public FileBag minus(FileBag other) {
      Set<String> seen = new HashSet<>();
      other.collect().forEach(item -> seen.add(item._1()));
      return new OnDriver(root, items.stream().filter(item -> seen.add(item._1())).toList());
    }

    @Override
    public FileBag plus(FileBag other) {
      return new OnDriver(root, Stream.concat(items.stream(), other.collect().stream()).toList());
    }

    @Override
    public FileBag onExecutors(SparkSession spark) {
      JavaSparkContext context = JavaSparkContext.fromSparkContext(spark.sparkContext());
      int tasks =
          Math.max(1, Math.min(items.size(), TASKS_PER_CORE * context.defaultParallelism()));
      return new OnExecutors(
          SentLocation.of(spark.sparkContext(), root), context.parallelizePairs(items, tasks));
    }

    @Override
    public List<Tuple2<String, String>> collect() {
      return items;
    }

    @Override
    public long count() {
      return items.size();
    }
  }

  record OnExecutors(SentLocation root, JavaPairRDD<String, String> items) implements FileBag {
    private static final int ITEMS_AT_ONCE = 4000;

    @Override
    public FileBag map(Step step) {
      SentLocation sent = root;
      return with(
          items.mapPartitionsToPair(
              all -> {
                Location here = sent.open();
                return Iterators.concat(
                    Iterators.transform(
                        Iterators.partition(all, ITEMS_AT_ONCE),
                        some -> step.apply(here, some).iterator()));
              }));
    }

    @Override
    public FileBag minus(FileBag other) {
      JavaPairRDD<String, String> others = ((OnExecutors) other).items;
      return with(
          items
              .cogroup(others, Math.max(items.getNumPartitions(), others.getNumPartitions()))
              .filter(both -> Iterables.isEmpty(both._2()._2()))
              .mapValues(both -> both._1().iterator().next()));
    }

    @Override
    public FileBag plus(FileBag other) {
      return with(items.union(((OnExecutors) other).items));
    }

    @Override
    public FileBag onExecutors(SparkSession spark) {
      return this;
    }

    @Override
    public List<Tuple2<String, String>> collect() {
      return items.collect();
    }

    @Override
    public long count() {
      return items.count();
    }

    private FileBag with(JavaPairRDD<String, String> others) {
      return new OnExecutors(root, others);
    }
  }
}
