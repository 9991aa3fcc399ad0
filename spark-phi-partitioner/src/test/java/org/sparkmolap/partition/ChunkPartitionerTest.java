package org.sparkmolap.partition;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigDecimal;
import java.sql.Date;
import java.sql.Timestamp;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.serializer.KryoSerializer;
import org.apache.spark.serializer.SerializerInstance;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.sparkmolap.testing.TestSpark;
import scala.Tuple2;
import scala.reflect.ClassTag;

/** Runs on a context of its own, in which Kryo refuses every class that is not registered. */
class ChunkPartitionerTest {
  private static JavaSparkContext context;

  @BeforeAll
  static void start() {
    TestSpark.context().stop();
    context =
        new JavaSparkContext(
            TestSpark.conf()
                .set("spark.serializer", KryoSerializer.class.getName())
                .set("spark.kryo.registrationRequired", "true")
                .set("spark.kryo.registrator", PartitionKryoRegistrator.class.getName()));
  }

  @AfterAll
  static void end() {
    context.close();
  }

  private static JavaPairRDD<Point, Integer> sales() {
    Random random = new Random(3);
    List<Tuple2<Point, Integer>> sales = new ArrayList<>();
    for (int id = 0; id < 4000; id++) {
      String shop = id % 100 == 0 ? null : "shop " + random.nextInt(50);
      sales.add(new Tuple2<>(Point.of(LocalDate.ofEpochDay(random.nextInt(365)), shop), id));
    }
    return context.parallelizePairs(sales, 2);
  }

  @ParameterizedTest
  @EnumSource
  void partitionsAreEvenAndASliceMeetsFew(Packing packing) {
    JavaPairRDD<Point, Integer> sales = sales();
    ChunkPartitioner partitioner = ChunkPartitioner.fit(sales.keys(), packing, 16);
    JavaPairRDD<Point, Integer> placed = sales.partitionBy(partitioner);
    List<Tuple2<Point, Integer>> all = placed.collect();

    assertThat(all.stream().map(Tuple2::_2).distinct()).hasSize(4000);
    assertThat(placed.values().glom().map(List::size).collect())
        .hasSize(16)
        .allMatch(size -> size < 500);
    assertThat(
            all.stream()
                .map(Tuple2::_1)
                .filter(point -> LocalDate.ofEpochDay(100).equals(point.get(0)))
                .map(partitioner::getPartition)
                .distinct())
        .hasSizeBetween(1, 6);
    assertThat(partitioner.getPartition(Point.of(LocalDate.MAX, "new"))).isBetween(0, 15);
  }

  @Test
  void kryoKnowsTheCommonValues() {
    Point point =
        Point.of(
            1,
            2L,
            0.5,
            "a",
            null,
            new BigDecimal("1.50"),
            Date.valueOf("2020-01-02"),
            Timestamp.valueOf("2020-01-02 03:04:05.123456"),
            Instant.EPOCH,
            LocalDateTime.MAX);
    SerializerInstance kryo = context.sc().env().serializer().newInstance();

    assertThat(kryo.deserialize(kryo.serialize(point, ClassTag.AnyRef()), ClassTag.AnyRef()))
        .isEqualTo(point);
  }

  @Test
  void aKeyOfAnotherShapeIsRefused() {
    ChunkPartitioner partitioner = ChunkPartitioner.fit(List.of(Point.of(1, 2)), Packing.CUBE, 4);

    assertThatThrownBy(() -> partitioner.getPartition(Point.of(1)))
        .hasMessageStartingWith("Cannot partition key [1]: it is not a Point of 2 values.");
    assertThatThrownBy(() -> ChunkPartitioner.fit(List.of(), Packing.CUBE, 4))
        .hasMessageContaining("there are no keys");
  }
}
