package org.sparkmolap.partition;

import java.nio.charset.StandardCharsets;
import java.time.LocalDate;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.HashPartitioner;
import org.apache.spark.Partitioner;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.unsafe.Platform;
import org.apache.spark.unsafe.hash.Murmur3_x86_32;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * Φ-hash partitioning of plain RDDs. As a partitioner it sends a key to the bucket that a layout
 * gives the same root key. Its methods put the rows of a placement's roles into those buckets,
 * after which {@code zipPartitions} joins them with no shuffle.
 *
 * <p>A key is a whole number, a string, a {@link LocalDate}, null, or a {@link Point} of these.
 * Whole numbers of all widths hash alike.
 */
public final class PhiPartitioner extends Partitioner {
  private static final long serialVersionUID = 1L;
  private static final int SEED = 42;

  private final int buckets;

  public PhiPartitioner(int buckets) {
    if (buckets < 1) {
      throw PartitionError.NO_BUCKETS.of(buckets);
    }
    this.buckets = buckets;
  }

  @Override
  public int numPartitions() {
    return buckets;
  }

  @Override
  public int getPartition(@Nullable Object key) {
    return Math.floorMod(hash(key, SEED), buckets);
  }

  /** The root role: each row, keyed by its primary key, goes to that key's bucket. */
  public <K, V> JavaPairRDD<K, V> root(JavaPairRDD<K, V> rows) {
    return rows.partitionBy(this);
  }

  /**
   * A role that follows: each row goes to its parent's bucket, or by its key's hash if it has none.
   *
   * @param rows keyed by their foreign key
   * @param parents a root or following role, keyed by its primary key, which must be unique
   */
  public <K, V> JavaPairRDD<K, V> follow(JavaPairRDD<K, V> rows, JavaPairRDD<K, ?> parents) {
    return toBuckets(
        rows.leftOuterJoin(bucketsOf(parents), this)
            .mapToPair(
                row ->
                    row._2()._2().isPresent()
                        ? addressed(row._2()._2().get(), row._1(), row._2()._1())
                        : addressed(getPartition(row._1()), row._1(), row._2()._1())));
  }

  /**
   * A copied role: each row goes once to every bucket that holds a row which refers to it.
   *
   * @param rows keyed by their primary key
   * @param children any role, keyed by its foreign key
   */
  public <K, V> JavaPairRDD<K, V> copy(JavaPairRDD<K, V> rows, JavaPairRDD<K, ?> children) {
    return toBuckets(
        rows.join(bucketsOf(children).distinct(), this)
            .mapToPair(row -> addressed(row._2()._2(), row._1(), row._2()._1())));
  }

  private <K, V> JavaPairRDD<K, Integer> bucketsOf(JavaPairRDD<K, V> role) {
    if (role.getNumPartitions() != buckets) {
      throw PartitionError.PARTITIONS_ARE_NO_BUCKETS.of(role.getNumPartitions(), buckets);
    }
    return JavaPairRDD.fromJavaRDD(
        role.mapPartitionsWithIndex(
            (bucket, rows) ->
                IteratorUtils.transformedIterator(rows, row -> new Tuple2<>(row._1(), bucket)),
            false));
  }

  private static <K, V> Tuple2<Integer, Tuple2<K, V>> addressed(int bucket, K key, V row) {
    return new Tuple2<>(bucket, new Tuple2<>(key, row));
  }

  private <K, V> JavaPairRDD<K, V> toBuckets(JavaPairRDD<Integer, Tuple2<K, V>> rows) {
    return JavaPairRDD.fromJavaRDD(rows.partitionBy(new HashPartitioner(buckets)).values());
  }

  /** Spark SQL's {@code hash}. */
  private static int hash(@Nullable Object key, int seed) {
    if (key == null) {
      return seed;
    } else if (key instanceof Long
        || key instanceof Integer
        || key instanceof Short
        || key instanceof Byte) {
      return Murmur3_x86_32.hashLong(((Number) key).longValue(), seed);
    } else if (key instanceof LocalDate date) {
      return Murmur3_x86_32.hashInt(Math.toIntExact(date.toEpochDay()), seed);
    } else if (key instanceof String text) {
      byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
      return Murmur3_x86_32.hashUnsafeBytes(bytes, Platform.BYTE_ARRAY_OFFSET, bytes.length, seed);
    } else if (key instanceof Point columns) {
      int hash = seed;
      for (Object column : columns.values()) {
        hash = hash(column, hash);
      }
      return hash;
    }
    throw PartitionError.UNHASHABLE_KEY.of(key.getClass());
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof PhiPartitioner that && buckets == that.buckets;
  }

  @Override
  public int hashCode() {
    return buckets;
  }
}
