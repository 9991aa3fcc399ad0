package org.sparkmolap.format.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.catalyst.util.GenericArrayData;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sparkmolap.format.ColumnSummary;
import org.sparkmolap.format.FieldIds;
import org.sparkmolap.format.Limits;
import org.sparkmolap.format.RandomData;
import org.sparkmolap.format.StorableTypes;
import org.sparkmolap.format.encoding.ByteSource;
import org.sparkmolap.format.encoding.Encoding;

class DataFileTest {
  @Test
  void randomRowsComeBackBitForBitWholeAndInPart() throws IOException {
    for (int seed : RandomData.seeds(80).toArray()) {
      RandomData random = new RandomData(seed);
      StructType schema = FieldIds.assign(random.schema());
      List<InternalRow> rows = random.rows(schema, random.pick(List.of(0, 1, 20, 300, 1500)));
      int containerRows = random.pick(List.of(10, 200, 5000));
      TestFile file = TestFile.write(schema, rows, row -> random.oneIn(containerRows));
      List<UnsafeRow> expected = TestFile.exact(schema, rows);

      assertThat(file.verify()).isEqualTo(rows.size());
      assertThat(file.read(schema, row -> true)).as("seed %d", seed).isEqualTo(expected);
      assertThat(file.read(schema, row -> row % 7 < 2))
          .as("seed %d", seed)
          .isEqualTo(expected.stream().filter(row -> row.getInt(0) % 7 < 2).toList());

      TestFile reordered =
          TestFile.write(schema, rows, row -> false, IntStream.range(1, schema.size()).toArray());
      assertThat(reordered.verify()).isEqualTo(rows.size());
      assertThat(new HashSet<>(reordered.read(schema, row -> true)))
          .as("seed %d", seed)
          .isEqualTo(new HashSet<>(expected));
    }
  }

  @ParameterizedTest
  @CsvSource({"3, DELTA, 1.2", "60, BITMAP, 0.4"})
  void chunkOffsetsStandInForTheDimensions(int fillPercent, Encoding expected, double mostBytes)
      throws IOException {
    StructType schema = schema("x INT, y STRING, z BIGINT, tags ARRAY<INT>");
    Random random = new Random(4);
    List<InternalRow> rows = new ArrayList<>();
    for (int cell = 0; cell < 40 * 40 * 40; cell++) {
      if (random.nextInt(100) < fillPercent) {
        int x = cell / 1600;
        Object tags = x == 3 ? new GenericArrayData(new Object[] {cell % 3, null}) : null;
        rows.add(row(x, UTF8String.fromString("y" + cell / 40 % 40), cell % 40 * -977L, tags));
      }
    }
    Collections.shuffle(rows, random);

    TestFile file = TestFile.write(schema, rows, row -> false, 0, 1, 2);

    assertThat(file.verify()).isEqualTo(rows.size());
    assertThat(new HashSet<>(file.read(schema, row -> true)))
        .isEqualTo(new HashSet<>(TestFile.exact(schema, rows)));
    try (DataFileReader reader = file.open()) {
      ByteSource cells = reader.input().read(reader.index(StreamId.CELLS, false).block(0));
      assertThat(List.of(cells.readUnsigned(), cells.readUnsigned()))
          .containsExactly((long) rows.size(), 0L);
      assertThat(Encoding.read(cells)).isEqualTo(expected);
      assertThat((double) cells.remaining() / rows.size()).isLessThan(mostBytes);
    }
  }

  @Test
  void fieldsAreKnownByIdSoTheyCanBeAddedRenamedMovedAndDropped() throws IOException {
    StructType old = schema("a INT, gone STRING, s STRUCT<x: INT>");
    TestFile file =
        TestFile.write(old, List.of(row(1, UTF8String.fromString("g"), row(2))), row -> false);
    StructType struct = ((StructType) old.apply("s").dataType()).add("y", "ARRAY<STRING>");
    StructType changed =
        FieldIds.assignMissing(
            new StructType()
                .add("gone", "STRUCT<z: MAP<INT, INT>>")
                .add(new StructField("s", struct, true, old.apply("s").metadata()))
                .add(new StructField("b", DataTypes.LongType, true, old.apply("a").metadata())),
            FieldIds.maxId(old));

    assertThat(file.read(changed, row -> true))
        .isEqualTo(TestFile.exact(changed, List.of(row(null, row(2, null), 1L))));
  }

  @Test
  void endsContainersItselfBeforeTheyGrowTooLarge() throws IOException {
    StructType narrow = schema("a INT");
    assertThat(
            TestFile.write(narrow, rows(70_000, i -> row(i)), row -> false).written().containers())
        .isEqualTo(2);

    byte[] noise = new byte[(1 << 20) + 40];
    new Random(5).nextBytes(noise);
    StructType wide = schema("a BINARY");
    List<InternalRow> rows =
        rows(40, i -> row((Object) Arrays.copyOfRange(noise, i, i + (1 << 20))));
    TestFile file = TestFile.write(wide, rows, row -> false);
    assertThat(file.written().containers()).isEqualTo(3);
    assertThat(file.read(wide, row -> row == 39))
        .isEqualTo(TestFile.exact(wide, rows.subList(39, 40)));
  }

  @Test
  void estimatesTheSizeOfTheOpenContainer() throws IOException {
    DataFileWriter writer =
        new DataFileWriter(OutputStream.nullOutputStream(), schema("a INT, b STRING"));
    Random random = new Random(6);
    for (int container = 0; container < 3; container++) {
      long before = writer.fileBytes();
      while (writer.containerBytes() < 50_000) {
        writer.add(row(random.nextInt(999), UTF8String.fromString("value " + random.nextInt())));
      }
      writer.endContainer();
      assertThat(writer.fileBytes() - before).isCloseTo(50_000, withinPercentage(15));
    }
  }

  @Test
  void sketchesOfDistinctValuesMerge() throws IOException {
    StructType schema = schema("a INT");
    ColumnSummary total = ColumnSummary.ofNulls(0);
    for (int from : new int[] {0, 10_000, 20_000}) {
      TestFile file = TestFile.write(schema, rows(20_000, i -> row(from + i)), row -> false);
      total = total.merge(file.written().summaries().get(1), DataTypes.IntegerType);
    }

    assertThat(total.distinctCount().orElseThrow()).isCloseTo(40_000, withinPercentage(15));
    assertThat(total.max(DataTypes.IntegerType)).contains(39_999);
  }

  @Test
  void refusesWhatItCannotStoreByName() {
    assertThatThrownBy(() -> StorableTypes.check(schema("ok INT, s STRUCT<span: INTERVAL>")))
        .hasMessageStartingWith("Cannot store column s.span: type INTERVAL is not supported.");

    DataType deep = DataTypes.IntegerType;
    for (int level = 0; level <= Limits.NESTING; level++) {
      deep = new ArrayType(deep, true);
    }
    StructType nested = new StructType().add("deep", deep);
    assertThatThrownBy(() -> StorableTypes.check(nested))
        .hasMessageStartingWith("Cannot store column deep: it is nested more than 50 levels deep.");

    StructField[] many = new StructField[Limits.FIELDS + 1];
    Arrays.setAll(many, i -> DataTypes.createStructField("c" + i, DataTypes.IntegerType, true));
    assertThatThrownBy(() -> StorableTypes.check(new StructType(many)))
        .hasMessageContaining("the limit is 10000");

    InternalRow huge = row(ArrayData.toArrayData(new byte[Limits.VALUE_ELEMENTS + 1]));
    assertThatThrownBy(() -> TestFile.write(schema("big ARRAY<BYTE>"), List.of(huge), row -> false))
        .hasMessageStartingWith("Cannot store a value of column big: it holds more than 16777216");
  }

  private static StructType schema(String ddl) {
    return FieldIds.assign(StructType.fromDDL(ddl));
  }

  private static InternalRow row(Object... values) {
    return new GenericInternalRow(values);
  }

  private static List<InternalRow> rows(int count, IntFunction<InternalRow> row) {
    return IntStream.range(0, count).mapToObj(row).toList();
  }
}
