package org.sparkmolap.join.runtime;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongUnaryOperator;
import java.util.stream.LongStream;
import org.apache.spark.SparkConf;
import org.apache.spark.TaskKilledException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sparkmolap.join.runtime.table.BuildTable;

class DestagingJoinTest {
  private static final JoinShape INNER =
      new JoinShape(true, RowRetention.DROPPED, RowRetention.DROPPED, 1, 1);
  private static final long MEMORY = 4 << 20;

  @TempDir Path folder;

  @Test
  void aTinyBuildSideTakesLittleMemoryAndNoFile() {
    TestTask task = new TestTask(folder, 1L << 30);
    try (DestagingJoin join = task.open(INNER, null)) {
      build(join, 25, id -> id);
      assertThat(task.memory.getMemoryConsumptionForThisTask()).isBetween(25L * 32, 4096L);
      assertThat(task.files()).isEmpty();
    }
    task.assertNothingLeaked();
  }

  @Test
  void theLargestPacketIsDestagedFirst() {
    TestTask task = new TestTask(folder, MEMORY);
    try (DestagingJoin join = task.open(INNER, null)) {
      build(join, 60_000, id -> id % 2 == 0 ? 0 : id << 20);
      task.rival.acquireMemory(MEMORY - task.memory.getMemoryConsumptionForThisTask() + 1);
      assertThat(
              LongStream.range(0, 60_000)
                  .filter(key -> key == 0 || key % 2 == 1)
                  .map(key -> key << 20))
          .allMatch(
              key -> (join.table().find(key) == BuildTable.DESTAGED) == sharesPacketWithZero(key));
    }
    assertThat(task.statistics.packetsDestaged()).isOne();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void oneKeyThatFillsTheTableIsGivenUpAmidItsMatches(boolean offHeap) {
    TestTask task = new TestTask(folder, MEMORY, offHeap, new SparkConf(false));
    try (DestagingJoin join = task.open(INNER, null)) {
      build(join, 90_000, id -> 7);
      join.probe(7, TestTask.row(0, 0));
      assertThat(join.advance()).isTrue();
      long first = join.result().build().getLong(0);

      assertThat(task.rival.acquireMemory(MEMORY)).isGreaterThan(MEMORY * 95 / 100);

      assertThat(join.result().build().getLong(0)).isEqualTo(first);
      assertThat(first + sumOfBuildIds(join)).isEqualTo(90_000L * 89_999 / 2);
      join.probe(7, TestTask.row(1, 0));
      join.endProbe();
      assertThat(sumOfBuildIds(join)).isEqualTo(90_000L * 89_999 / 2);
    }
    task.assertNothingLeaked();
  }

  @Test
  void anotherThreadCannotTakeMemoryFromUnderIt() {
    TestTask task = new TestTask(folder, MEMORY);
    try (DestagingJoin join = task.open(INNER, null)) {
      build(join, 90_000, id -> id);
      long free = MEMORY - task.memory.getMemoryConsumptionForThisTask();
      assertThat(CompletableFuture.supplyAsync(() -> task.rival.acquireMemory(MEMORY)).join())
          .isEqualTo(free);
    }
  }

  @Test
  void smallPacketsAreJoinedInClustersThatStayWithinMemory() {
    TestTask task = new TestTask(folder, MEMORY);
    try (DestagingJoin join = task.open(INNER, null)) {
      build(join, 300_000, id -> id);
      assertThat(probeAll(join, 600_000, id -> id % 300_000)).isEqualTo(300_000L * 299_999);
    }
    assertThat(task.statistics.clusters()).isBetween(2L, task.statistics.packetsDestaged() / 8);
    assertThat(task.statistics.recursionDepth()).isZero();
    assertThat(task.statistics.peakMemory()).isBetween(MEMORY * 9 / 10, MEMORY * 11 / 10);
  }

  @Test
  void probeRowsWithNoPartnerStayOffTheDisk() {
    TestTask task = new TestTask(folder, MEMORY);
    try (DestagingJoin join = task.open(INNER, null)) {
      build(join, 300_000, id -> id * 2);
      assertThat(probeAll(join, 300_000, id -> id * 2 + 1)).isZero();
    }
    long destagedShare = 300_000 * task.statistics.packetsDestaged() / plan().packets();
    assertThat(task.statistics.rowsFilteredEarly()).isGreaterThan(destagedShare * 8 / 10);
  }

  @Test
  void aSemiJoinDoesNotPairUpAKeyThatIsFrequentOnBothSides() {
    TestTask task = new TestTask(folder, MEMORY);
    long[] tests = {0};
    JoinShape semi = new JoinShape(false, RowRetention.DROPPED, RowRetention.KEPT_IF_MATCHED, 1, 1);
    try (DestagingJoin join = task.open(semi, (probe, build) -> ++tests[0] > 0)) {
      build(join, 50_000, id -> 7);
      assertThat(probeAll(join, 50_000, id -> 7)).isEqualTo(50_000L * 49_999 / 2);
    }
    assertThat(tests[0]).isEqualTo(50_000);
  }

  @ParameterizedTest
  @CsvSource({
    "false, false, lz4",
    "true, false, lz4",
    "true, false, zstd",
    "false, true, lz4",
    "true, true, lz4"
  })
  void spillFilesFollowSparksCompressionAndEncryption(
      boolean compress, boolean encrypt, String codec) throws IOException {
    SparkConf conf =
        new SparkConf(false)
            .set("spark.shuffle.spill.compress", Boolean.toString(compress))
            .set("spark.io.compression.codec", codec)
            .set("spark.io.encryption.enabled", Boolean.toString(encrypt));
    TestTask task = new TestTask(folder, 256 << 10, false, conf);
    long secret = 0x7365637265746573L;
    try (DestagingJoin join = task.open(INNER, null)) {
      for (int key = 0; key < 10_000; key++) {
        join.table().add(key, TestTask.row(secret, 0));
      }
      join.endBuild();
      String stored = Files.readString(task.files()[0].toPath(), ISO_8859_1);
      // LZ4 keeps a value as it is where it first occurs.
      if (codec.equals("lz4")) {
        assertThat(stored.contains("seterces")).isEqualTo(!encrypt);
      }
      assertThat(probeAll(join, 10_000, id -> id)).isEqualTo(secret * 10_000);
    }
    assertThat(task.statistics.bytesWritten() < task.statistics.bytesSpilled() / 2)
        .isEqualTo(compress);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aFullDiskFailsWithAMessageThatSaysSo(boolean whileAnotherOperatorAsks) throws IOException {
    Path fullDevice = Path.of("/dev/full");
    assumeTrue(Files.isWritable(fullDevice));
    Path file = Files.createSymbolicLink(folder.resolve("spill"), fullDevice);
    TestTask task = new TestTask(folder, MEMORY);
    try (DestagingJoin join = task.open(INNER, null, name -> file)) {
      assertThatThrownBy(
              () -> {
                build(join, whileAnotherOperatorAsks ? 90_000 : 300_000, id -> id);
                task.rival.acquireMemory(MEMORY);
              })
          .hasMessageStartingWith("Cannot spill the join to " + folder + ": the disk is full")
          .hasMessageContaining("spark.local.dir");
    }
    // Spark frees what it had granted to the failed request when the task ends.
    assertThat(task.files()).isEmpty();
  }

  @Test
  void aCancelledTaskStopsWhileItReadsOnlyItsOwnFiles() {
    TestTask task = new TestTask(folder, 64 << 10);
    try (DestagingJoin join = task.open(INNER, null)) {
      build(join, 10_000, id -> id);
      for (int key = 0; key < 10_000; key++) {
        join.probe(key, TestTask.row(key, 0));
        sumOfBuildIds(join);
      }
      join.endProbe();
      assertThat(join.advance()).isTrue();
      task.cancelled = true;
      assertThatThrownBy(() -> sumOfBuildIds(join)).isInstanceOf(TaskKilledException.class);
    }
    task.assertNothingLeaked();
  }

  private static MemoryPlan plan() {
    return new MemoryPlan(MEMORY, MEMORY);
  }

  private static boolean sharesPacketWithZero(long key) {
    return plan().packetOf(key) == plan().packetOf(0);
  }

  private static void build(DestagingJoin join, int rows, LongUnaryOperator key) {
    for (long id = 0; id < rows; id++) {
      join.table().add(key.applyAsLong(id), TestTask.row(id, 0));
    }
    join.endBuild();
  }

  private static long probeAll(DestagingJoin join, int rows, LongUnaryOperator key) {
    long sum = 0;
    for (long id = 0; id < rows; id++) {
      join.probe(key.applyAsLong(id), TestTask.row(id, 0));
      sum += sumOfBuildIds(join);
    }
    join.endProbe();
    return sum + sumOfBuildIds(join);
  }

  private static long sumOfBuildIds(DestagingJoin join) {
    long sum = 0;
    while (join.advance()) {
      sum += join.result().build().getLong(0);
    }
    return sum;
  }
}
