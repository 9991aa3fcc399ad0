package org.sparkmolap.partition;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.apache.spark.Partitioner;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/**
 * Partitions an RDD whose keys are {@link Point}s, so that each partition holds neighbouring chunks
 * of about equal weight. Equal points share a partition, and points outside the sample have one.
 */
public final class ChunkPartitioner extends Partitioner {
  private static final long serialVersionUID = 1;
  private static final int SAMPLED_FOR_A_PARTITION = 500;
  private static final int MAX_SAMPLE = 500_000;

  private final ChunkOrder order;
  private final Regions regions;

  private ChunkPartitioner(ChunkOrder order, Regions regions) {
    this.order = order;
    this.regions = regions;
  }

  /** Fits a partitioner to an RDD's keys, which this computes twice to count and sample them. */
  public static ChunkPartitioner fit(JavaRDD<Point> keys, Packing packing, int partitions) {
    long wanted = Math.min(MAX_SAMPLE, (long) Math.max(partitions, 1) * SAMPLED_FOR_A_PARTITION);
    double fraction = Math.min(1, (double) wanted / Math.max(keys.count(), 1));
    return fit(keys.sample(false, fraction, 0).collect(), packing, partitions);
  }

  /** Fits a partitioner to a sample of keys. */
  public static ChunkPartitioner fit(List<Point> sample, Packing packing, int partitions) {
    if (partitions < 1) {
      throw PartitionError.NO_PARTITIONS.of(partitions);
    }
    if (sample.isEmpty()) {
      throw PartitionError.NO_KEYS_TO_FIT.of();
    }
    int dimensions = sample.get(0).dimensions();
    List<@Nullable Object[]> rows = new ArrayList<>();
    sample.forEach(point -> rows.add(valuesOf(point, dimensions)));
    ChunkOrder order =
        ChunkOrder.fit(rows, Collections.nCopies(dimensions, naturalOrder()), packing, partitions);
    long[] positions = rows.stream().mapToLong(order::positionOf).toArray();
    return new ChunkPartitioner(order, new Regions(positions, partitions));
  }

  @Override
  public int numPartitions() {
    return regions.count();
  }

  @Override
  public int getPartition(Object key) {
    @Nullable Object[] values = valuesOf(key, order.axes().size());
    return regions.regionOf(order.positionOf(values), 0);
  }

  private static @Nullable Object[] valuesOf(Object key, int dimensions) {
    if (key instanceof Point point && point.dimensions() == dimensions) {
      return point.values();
    }
    throw PartitionError.KEY_IS_NO_POINT.of(key, dimensions);
  }

  @SuppressWarnings("unchecked") // Point.of takes only Comparables.
  private static Comparator<Object> naturalOrder() {
    return (Comparator<Object>) (Comparator<?>) Comparator.naturalOrder();
  }
}
