package org.sparkmolap.write;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.udf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.File;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.util.LongAccumulator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.sparkmolap.format.FieldIds;
import org.sparkmolap.partition.Packing;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.TestTables;
import org.sparkmolap.testing.TestSpark;

class FileSetWriterTest {
  private static final int ROWS = 40_000;
  private static final WriteOptions SMALL = WriteOptions.parse(Map.of("container-size", "2k"));

  /** Makes {@link #ROWS} rows large enough for two tasks, and compresses to nothing. */
  private static final String BALLAST = "repeat('x', 1800) AS ballast";

  private final SparkSession spark = TestSpark.stock();

  @TempDir File root;

  /** The filter makes it more than a plain scan, so that it is spooled and sampled. */
  private Dataset<Row> rows(String... columns) {
    return spark.range(0, ROWS, 1, 4).where("id % 7 < 7").selectExpr(columns);
  }

  private static String random(String name, int values) {
    return "pmod(xxhash64(id, '%s'), %d) AS %s".formatted(name, values, name);
  }

  private WriteSpec spec(Dataset<Row> rows) {
    return WriteSpec.into(
            TestTables.at(root.toString()).location(), "data", FieldIds.assign(rows.schema()))
        .options(SMALL);
  }

  private static void assertHoldsEachRowOnce(WriteSpec spec, List<DataFile> files) {
    assertThat(
            Containers.column(spec, files, "id").stream()
                .flatMapToLong(Arrays::stream)
                .sorted()
                .toArray())
        .isEqualTo(LongStream.range(0, ROWS).toArray());
  }

  /** The mean share of containers whose bounds admit one of a dimension's values. */
  private static double sliceShare(WriteSpec spec, List<DataFile> files, String name, int values) {
    return Containers.column(spec, files, name).stream()
        .map(container -> Arrays.stream(container).summaryStatistics())
        .mapToDouble(bounds -> (bounds.getMax() - bounds.getMin() + 1.0) / values)
        .average()
        .orElseThrow();
  }

  @ParameterizedTest
  @EnumSource(names = {"HILBERT", "D_ORDER", "CUBE"})
  void aSliceOnAnyDimensionMeetsFewContainers(Packing packing) {
    Dataset<Row> rows = rows("id", random("a", 64), random("b", 64), random("c", 64));
    WriteSpec spec =
        spec(rows).dimensions(List.of("a", "b", "c")).options(new WriteOptions(packing, 1024));
    List<DataFile> files = FileSetWriter.write(rows, spec);

    assertHoldsEachRowOnce(spec, files);
    for (String dimension : List.of("a", "b", "c")) {
      assertThat(sliceShare(spec, files, dimension, 64))
          .isLessThan(packing == Packing.HILBERT ? 0.22 : 0.5);
    }
  }

  @Test
  void dimensionOrderFavoursTheFirstDimension() {
    Dataset<Row> rows = rows("id", random("a", 64), random("b", 64), random("c", 64));
    WriteSpec spec =
        spec(rows)
            .dimensions(List.of("a", "b", "c"))
            .options(new WriteOptions(Packing.DIMENSION_ORDER, 1024));
    List<DataFile> files = FileSetWriter.write(rows, spec);

    assertHoldsEachRowOnce(spec, files);
    assertThat(3 * sliceShare(spec, files, "a", 64)).isLessThan(sliceShare(spec, files, "c", 64));
  }

  @Test
  void containersHaveAboutTheSizeAskedFor() {
    Dataset<Row> rows = rows("id", random("a", 1000), "xxhash64(id) AS noise");
    WriteSpec spec =
        spec(rows).dimensions(List.of("a")).options(new WriteOptions(Packing.HILBERT, 16 << 10));
    DataFile file = FileSetWriter.write(rows, spec).get(0);

    assertThat(file.bytes() / file.containers()).isBetween(7L << 10, 17L << 10);
  }

  @Test
  void shuffledRowsKeepTheirArrivalOrderInEachContainer() {
    Dataset<Row> rows =
        rows("id", random("a", 64), random("b", 64), "xxhash64(id) AS noise", BALLAST);
    WriteSpec spec = spec(rows).dimensions(List.of("a", "b"));
    List<DataFile> files = FileSetWriter.write(rows, spec);

    assertThat(files).hasSize(2).allMatch(file -> file.rows() > ROWS * 0.4);
    assertHoldsEachRowOnce(spec, files);
    assertThat(Containers.column(spec, files, "id")).allSatisfy(ids -> assertThat(ids).isSorted());
  }

  @Test
  void aFewLargePartitionsAreNotShuffled() {
    Dataset<Row> rows =
        spark.range(0, ROWS, 1, 2).where("id % 7 < 7").selectExpr("id", random("a", 64), BALLAST);
    WriteSpec spec = spec(rows).dimensions(List.of("a"));
    List<DataFile> files = FileSetWriter.write(rows, spec);

    assertHoldsEachRowOnce(spec, files);
    assertThat(files).hasSize(2);
    assertThat(Arrays.stream(flat(spec, files.get(0), "id")).max()).hasValue(ROWS / 2 - 1);
    assertThat(sliceShare(spec, files, "a", 64)).isLessThan(0.2);
  }

  @Test
  void noFileSpansBucketsAndNoContainerSpansGroups() {
    Dataset<Row> rows =
        rows(
            "id",
            random("a", 64),
            "nullif(id % 3 = 0, false) AS role",
            "int(id % 5) AS `the.bucket`",
            BALLAST);
    WriteSpec spec =
        spec(rows.drop("the.bucket"))
            .dimensions(List.of("a"))
            .groupedBy(List.of("role"))
            .bucketedBy("the.bucket", 8)
            .sampledFrom(rows.select("a").crossJoin(spark.range(80).select()));
    List<DataFile> files = FileSetWriter.write(rows, spec);

    assertHoldsEachRowOnce(spec, files);
    assertThat(files).extracting(DataFile::bucket).containsExactlyInAnyOrder(0, 1, 2, 3, 4);
    for (DataFile file : files) {
      assertThat(Containers.column(spec, List.of(file), "id"))
          .allMatch(ids -> Arrays.stream(ids).allMatch(id -> id % 5 == file.bucket()));
    }
    assertThat(Containers.column(spec, files, "role"))
        .allMatch(roles -> Arrays.stream(roles).distinct().count() == 1);
  }

  @Test
  void tinyGroupsShareAContainerButStayOutOfALargeGroupsContainers() {
    Dataset<Row> rows = rows("id", "int(least(id, 20) - 10) AS grp", "xxhash64(id) AS noise");
    WriteSpec spec =
        spec(rows).groupedBy(List.of("grp")).options(new WriteOptions(Packing.HILBERT, 64 << 10));
    List<DataFile> files = FileSetWriter.write(rows, spec);

    assertHoldsEachRowOnce(spec, files);
    assertThat(Containers.column(spec, files, "id").get(0))
        .isEqualTo(LongStream.range(0, 20).toArray());
  }

  @Test
  void sortColumnsOrderEachFileExactly() {
    Dataset<Row> rows =
        rows("id", "nullif(xxhash64(id) % 300, 0) + 300 AS k", "-id AS tie", "int(id % 2) AS b");
    WriteSpec spec = spec(rows.drop("b")).sortedBy(List.of("k", "tie")).bucketedBy("b", 2);
    for (WriteSpec variant : List.of(spec, spec.withoutShuffle())) {
      List<DataFile> files = FileSetWriter.write(rows, variant);

      assertHoldsEachRowOnce(spec, files);
      assertThat(files).hasSize(variant.shuffles() ? 2 : 8);
      for (DataFile file : files) {
        long[] keys = flat(spec, file, "k");
        long[] ties = flat(spec, file, "tie");
        Arrays.setAll(keys, row -> keys[row] * 2 * ROWS + ties[row]);
        assertThat(keys).isSorted();
      }
    }
  }

  private static long[] flat(WriteSpec spec, DataFile file, String column) {
    return Containers.column(spec, List.of(file), column).stream()
        .flatMapToLong(Arrays::stream)
        .toArray();
  }

  @Test
  void aCostlyInputIsComputedOnce() {
    LongAccumulator calls = spark.sparkContext().longAccumulator();
    UDF1<Long, Long> counted =
        id -> {
          calls.add(1);
          return id % 50;
        };
    Dataset<Row> rows =
        spark.range(ROWS * 10).withColumn("a", udf(counted, DataTypes.LongType).apply(col("id")));
    int cached = spark.sparkContext().getPersistentRDDs().size();
    List<DataFile> files = FileSetWriter.write(rows, spec(rows).dimensions(List.of("a")));

    assertThat(files.stream().mapToLong(DataFile::rows).sum()).isEqualTo(ROWS * 10);
    assertThat(calls.value()).isEqualTo(ROWS * 10);
    assertThat(spark.sparkContext().getPersistentRDDs().size()).isEqualTo(cached);
  }

  @Test
  void sparkIsToldOfRowsThatCannotBeComputedAgain() {
    try (Input random = new Input(rows("uuid()"));
        Input repeatable = new Input(rows("id"))) {
      assertThat(random.rows().rdd().outputDeterministicLevel()).hasToString("INDETERMINATE");
      assertThat(repeatable.rows().rdd().outputDeterministicLevel()).hasToString("DETERMINATE");
    }
  }

  @Test
  void aScanWithNoDimensionsKeepsItsOrderInFewFiles() {
    Dataset<Row> rows = spark.range(0, 10 * ROWS, 1, 6).toDF();
    WriteSpec spec = spec(rows);
    List<DataFile> files = FileSetWriter.write(rows, spec);

    assertThat(files).hasSize(1);
    assertThat(flat(spec, files.get(0), "id")).isEqualTo(LongStream.range(0, 10 * ROWS).toArray());
  }

  @Test
  void valuesOutsideTheSampledGridAreWritten() {
    Dataset<Row> rows = rows("id", "nullif(id - 20000, 5) AS a", "uuid() AS b");
    WriteSpec spec =
        spec(rows)
            .dimensions(List.of("a", "b"))
            .sampledFrom(spark.range(10).selectExpr("id AS a", "string(id) AS b"));

    assertHoldsEachRowOnce(spec, FileSetWriter.write(rows, spec));
  }

  @Test
  void aFailedWriteLeavesNoFile() {
    Dataset<Row> rows = rows("id", "if(id = 39999, raise_error('last row'), id) AS a");

    assertThatThrownBy(() -> FileSetWriter.write(rows, spec(rows).withoutShuffle()))
        .hasMessageContaining("last row");
    assertThat(new File(root, "data")).isEmptyDirectory();
  }

  @Test
  void noRowsMakeNoFiles() {
    for (String none : List.of("false", "id < 0")) {
      Dataset<Row> rows = rows("id").where(none);
      assertThat(FileSetWriter.write(rows, spec(rows).dimensions(List.of("id")))).isEmpty();
    }
    assertThat(root).isEmptyDirectory();
  }

  @Test
  void aWrongTypeOrBucketIsRefused() {
    Dataset<Row> rows = rows("id", "int(id) AS b");
    WriteSpec spec = spec(rows.drop("b"));

    assertThatThrownBy(() -> FileSetWriter.write(rows.selectExpr("b AS id"), spec))
        .hasMessage("Cannot write column id: its type is INT. Cast it to BIGINT.");
    assertThatThrownBy(() -> FileSetWriter.write(rows, spec.bucketedBy("b", 4)))
        .hasMessageContaining("there are only buckets 0 to 3");
  }
}
