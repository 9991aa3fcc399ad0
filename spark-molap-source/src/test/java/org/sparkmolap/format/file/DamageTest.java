package org.sparkmolap.format.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Test;
import org.sparkmolap.format.Envelope;
import org.sparkmolap.format.FieldIds;
import org.sparkmolap.format.RandomData;
import org.sparkmolap.format.UnreadableFileException;
import org.sparkmolap.format.UnreadableFileException.Reason;

class DamageTest {
  private static final long MEMORY_CAP = 64 << 20;
  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

  @Test
  void anyChangedByteOrTruncationGivesTheRightRowsOrAnErrorThatNamesTheFile() throws IOException {
    for (int seed : RandomData.seeds(1).toArray()) {
      RandomData random = new RandomData(seed);
      StructType schema = FieldIds.assign(StructType.fromDDL("id INT, a STRING, b ARRAY<DOUBLE>"));
      TestFile file = TestFile.write(schema, random.rows(schema, 20), row -> row == 8);
      List<UnsafeRow> rows = file.read(schema, row -> true);
      byte[] intact = Files.readAllBytes(file.local());

      for (int at = 0; at < intact.length; at++) {
        byte[] changed = intact.clone();
        changed[at] ^= (byte) (1 + random.below(255));
        assertHarmless(file, changed, schema, rows);
        assertHarmless(file, Arrays.copyOf(intact, at), schema, rows);
      }
      assertHarmless(file, Arrays.copyOf(intact, intact.length + 1), schema, rows);
    }
  }

  /**
   * Checksums stop nearly all damage early. This puts it under valid ones, to reach the decoders.
   */
  @Test
  void nonsenseUnderValidChecksumsIsDecodedOrRefusedWithinAMemoryCap() throws IOException {
    int refused = 0;
    int cases = 0;
    for (int seed : RandomData.seeds(16).toArray()) {
      RandomData random = new RandomData(seed);
      StructType schema = FieldIds.assign(random.schema());
      int[] dimensions = IntStream.range(1, schema.size()).toArray();
      TestFile intact =
          TestFile.write(schema, random.rows(schema, 400), row -> row == 300, dimensions);
      for (int round = 0; round < 25; round++, cases++) {
        TestFile file = rewrite(intact, bytes -> random.oneIn(8) ? garble(bytes, random) : bytes);
        refused += isRefused(file, () -> decode(file, schema, random), seed) ? 1 : 0;
        isRefused(file, file::verify, seed);
      }
    }
    assertThat(refused).isBetween(cases / 4, cases - 1);
  }

  @Test
  void corruptTooOldAndTooNewAreThreeErrors() {
    byte[] payload = {1, 2, 3};
    byte[] flippedVersion = Envelope.wrap(payload);
    flippedVersion[4]++;

    assertThat(Envelope.unwrap(Envelope.wrap(payload), "f")).isEqualTo(payload);
    assertUnreadable(flippedVersion, Reason.CORRUPT, "Cannot read f: the file is corrupt");
    assertUnreadable(
        Envelope.wrap(payload, 0),
        Reason.TOO_OLD,
        "Cannot read f: its format version 0 is too old");
    assertUnreadable(
        Envelope.wrap(payload, 3),
        Reason.TOO_NEW,
        "Cannot read f: its format version 3 is too new");
  }

  private static void assertUnreadable(byte[] stored, Reason reason, String message) {
    assertThatThrownBy(() -> Envelope.unwrap(stored, "f"))
        .hasMessageStartingWith(message)
        .isInstanceOfSatisfying(
            UnreadableFileException.class, e -> assertThat(e.reason()).isEqualTo(reason));
  }

  private static void assertHarmless(
      TestFile file, byte[] damaged, StructType schema, List<UnsafeRow> rows) throws IOException {
    Files.write(file.local(), damaged);
    isRefused(file, () -> assertThat(file.read(schema, row -> true)).isEqualTo(rows), 0);
    assertThat(isRefused(file, file::verify, 0)).as("verify finds it").isTrue();
  }

  private interface Reading {
    void run() throws IOException;
  }

  private static boolean isRefused(TestFile file, Reading reading, int seed) throws IOException {
    long before = THREADS.getCurrentThreadAllocatedBytes();
    try {
      reading.run();
      return false;
    } catch (UnreadableFileException e) {
      assertThat(e).hasMessageContaining(file.local().getFileName().toString());
      assertThat(e.reason()).isEqualTo(Reason.CORRUPT);
      return true;
    } finally {
      assertThat(THREADS.getCurrentThreadAllocatedBytes() - before)
          .as("seed %d", seed)
          .isLessThan(MEMORY_CAP);
    }
  }

  private static void decode(TestFile damaged, StructType schema, RandomData random)
      throws IOException {
    ContainerCursor cursor = new ContainerCursor(List.of(schema.fields()));
    try (DataFileReader file = damaged.open()) {
      file.requireShape(damaged.written().rows(), 2);
      cursor.start(file, new int[] {0, 1});
      while (cursor.next()) {
        for (int column = 0; column < schema.size(); column++) {
          file.summary(schema.apply(column), cursor.container());
          int[] some = {0, cursor.rows() - 1};
          cursor.read(column, some, random.oneIn(2) ? cursor.rows() : Math.min(2, cursor.rows()));
        }
      }
    }
  }

  private static byte[] garble(byte[] bytes, RandomData random) {
    if (bytes.length == 0 || random.oneIn(10)) {
      return Arrays.copyOf(bytes, random.below(bytes.length + 9));
    }
    byte[] garbled = bytes.clone();
    // Counts, widths and tags are mostly near the start. A run of 0xff makes a huge number.
    int at = random.below(random.oneIn(2) ? bytes.length : Math.min(bytes.length, 16));
    int length = random.oneIn(3) ? 1 + random.below(9) : 0;
    Arrays.fill(garbled, at, Math.min(bytes.length, at + length), (byte) 0xff);
    garbled[Math.min(bytes.length - 1, at + length)] =
        (byte) random.below(random.oneIn(2) ? 9 : 256);
    return garbled;
  }

  /** A copy in which each block, each index and the footer went through a change. */
  private static TestFile rewrite(TestFile intact, UnaryOperator<byte[]> change)
      throws IOException {
    Path copy = intact.local().resolveSibling("garbled.molap");
    FileOutput out;
    try (DataFileReader file = intact.open();
        var stream = Files.newOutputStream(copy)) {
      out = new FileOutput(stream);
      Map<StreamId, Footer.Stream> streams = new LinkedHashMap<>();
      for (var entry : file.footer().streams().entrySet()) {
        StreamIndex index = file.index(entry.getKey(), entry.getValue());
        StreamWriter writer = new StreamWriter();
        for (int container = 0; container < file.containers(); container++) {
          byte[] block = change.apply(bytes(file, index.block(container)));
          writer.add(block, index.summary(container, index.count(container)));
        }
        writer.writePending(out);
        Extent written = out.write(change.apply(writer.encodeIndex()));
        streams.put(
            entry.getKey(),
            new Footer.Stream(entry.getValue().holdsBytes(), entry.getValue().order(), written));
      }
      Extent schema = out.write(bytes(file, file.footer().schema()));
      out.finish(change.apply(new Footer(file.footer().rows(), schema, streams).encode()));
    }
    WrittenFile was = intact.written();
    return new TestFile(
        copy, new WrittenFile(was.rows(), out.position(), was.containers(), 0, Map.of()));
  }

  private static byte[] bytes(DataFileReader file, Extent extent) throws IOException {
    return Arrays.copyOf(file.input().read(extent).array(), extent.length());
  }
}
