package org.sparkmolap.partition;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.LocalDate;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.SparkContext$;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.sparkmolap.testing.TestSpark;
import scala.Tuple2;

class PhiPartitionerTest {
  private static JavaSparkContext context;
  private final PhiPartitioner partitioner = new PhiPartitioner(7);

  @BeforeAll
  static void startWithKryoRegistrationRequired() {
    SparkContext$.MODULE$
        .getActive()
        .foreach(
            active -> {
              active.stop();
              return null;
            });
    context =
        new JavaSparkContext(
            TestSpark.conf()
                .set("spark.serializer", "org.apache.spark.serializer.KryoSerializer")
                .set("spark.kryo.registrationRequired", "true")
                .set("spark.kryo.registrator", PartitionKryoRegistrator.class.getName()));
  }

  @AfterAll
  static void stop() {
    context.stop();
  }

  @Test
  void aKeyGoesToTheBucketOfSparkSqlsHash() {
    Row expected =
        TestSpark.stock()
            .sql(
                "SELECT pmod(hash(-5L), 7), pmod(hash('größe'), 7), pmod(hash(NULL), 7), pmod(hash(3L, DATE '2024-02-29'), 7)")
            .head();

    assertThat(
            Stream.of(-5, "größe", null, Point.of(3, LocalDate.of(2024, 2, 29)))
                .map(partitioner::getPartition))
        .containsExactly(
            expected.getInt(0), expected.getInt(1), expected.getInt(2), expected.getInt(3));
  }

  @Test
  void everyRowOnceAndBesideItsParentsThroughTwoLevels() {
    // Order i is of customer i % 30, of whom 20 exist. Item i is of order i % 120 and of part i %
    // 11.
    JavaPairRDD<Point, Integer> customers = partitioner.root(keyed(20, 20));
    JavaPairRDD<Point, Integer> orders = partitioner.follow(keyed(100, 30), customers);
    JavaPairRDD<Point, Integer> items = partitioner.follow(keyed(500, 120), rekeyed(orders, 100));
    JavaPairRDD<Point, Integer> parts = partitioner.copy(keyed(40, 40), rekeyed(items, 11));

    List<List<Integer>> customersIn = byBucket(customers);
    List<List<Integer>> ordersIn = byBucket(orders);
    List<List<Integer>> itemsIn = byBucket(items);
    List<List<Integer>> partsIn = byBucket(parts);
    assertThat(ordersIn.stream().flatMap(List::stream)).hasSize(100).doesNotHaveDuplicates();
    assertThat(itemsIn.stream().flatMap(List::stream)).hasSize(500).doesNotHaveDuplicates();
    for (int bucket = 0; bucket < 7; bucket++) {
      assertThat(ordersIn.get(bucket).stream().map(i -> i % 30).filter(i -> i < 20))
          .isSubsetOf(customersIn.get(bucket));
      assertThat(itemsIn.get(bucket).stream().map(i -> i % 120).filter(i -> i < 100))
          .isSubsetOf(ordersIn.get(bucket));
      assertThat(partsIn.get(bucket))
          .containsExactlyInAnyOrderElementsOf(
              itemsIn.get(bucket).stream().map(i -> i % 11).distinct().toList());
    }
  }

  @Test
  void aParentThatIsNotInTheBucketsIsRefused() {
    assertThatThrownBy(() -> partitioner.follow(keyed(5, 5), keyed(5, 5)))
        .hasMessageContainingAll("2 partitions", "7 buckets");
  }

  private static JavaPairRDD<Point, Integer> keyed(int rows, int keys) {
    return context
        .parallelize(IntStream.range(0, rows).boxed().toList(), 2)
        .keyBy(i -> key(i % keys));
  }

  private static JavaPairRDD<Point, Integer> rekeyed(JavaPairRDD<?, Integer> rows, int keys) {
    return rows.mapToPair(row -> new Tuple2<>(key(row._2() % keys), row._2()));
  }

  private static List<List<Integer>> byBucket(JavaPairRDD<Point, Integer> role) {
    return List.of(role.values().collectPartitions(IntStream.range(0, 7).toArray()));
  }

  private static Point key(int value) {
    return Point.of(value, "k" + value);
  }
}
