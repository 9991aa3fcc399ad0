package org.sparkmolap.join.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.nio.file.Path;
import java.util.UUID;
import java.util.function.BiPredicate;
import java.util.function.Function;
import org.apache.spark.SparkConf;
import org.apache.spark.TaskKilledException;
import org.apache.spark.memory.MemoryConsumer;
import org.apache.spark.memory.TaskMemoryManager;
import org.apache.spark.memory.UnifiedMemoryManager;
import org.apache.spark.security.CryptoStreamUtils;
import org.apache.spark.serializer.JavaSerializer;
import org.apache.spark.serializer.SerializerManager;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.storage.TempLocalBlockId;
import org.sparkmolap.base.spill.SpillSpace;
import scala.Option;
import scala.Tuple2;

/** Spark's own memory manager and streams, set up for one task with a given memory. */
final class TestTask {
  final TaskMemoryManager memory;
  final long bytes;
  final Path folder;
  final SerializerManager streams;
  final SparkConf conf;
  JoinStatistics statistics;
  boolean cancelled;

  /** Stands for another operator in the task. It gives nothing back unless told to. */
  final MemoryConsumer rival;

  TestTask(Path folder, long bytes, boolean offHeap, SparkConf conf) {
    this.folder = folder;
    this.bytes = bytes;
    conf.set("spark.memory.offHeap.enabled", Boolean.toString(offHeap))
        .set("spark.memory.offHeap.size", Long.toString(bytes));
    this.memory = new TaskMemoryManager(new UnifiedMemoryManager(conf, bytes, 0, 1), 0);
    boolean encrypts = conf.getBoolean("spark.io.encryption.enabled", false);
    this.conf = conf;
    this.streams =
        new SerializerManager(
            new JavaSerializer(conf),
            conf,
            Option.apply(encrypts ? CryptoStreamUtils.createKey(conf) : null));
    this.rival =
        new MemoryConsumer(memory, memory.getTungstenMemoryMode()) {
          @Override
          public long spill(long size, MemoryConsumer trigger) {
            return 0;
          }
        };
  }

  TestTask(Path folder, long bytes) {
    this(folder, bytes, false, new SparkConf(false));
  }

  DestagingJoin open(JoinShape shape, BiPredicate<UnsafeRow, UnsafeRow> condition) {
    return open(shape, condition, name -> folder.resolve(name));
  }

  DestagingJoin open(
      JoinShape shape, BiPredicate<UnsafeRow, UnsafeRow> condition, Function<String, Path> file) {
    SpillSpace space =
        new SpillSpace(
            () -> {
              TempLocalBlockId id = new TempLocalBlockId(UUID.randomUUID());
              return new Tuple2<>(id, file.apply(id.name()).toFile());
            },
            streams,
            conf,
            () -> {
              if (cancelled) {
                throw new TaskKilledException();
              }
            });
    return new DestagingJoin(
        shape,
        condition,
        memory,
        new MemoryPlan(bytes, Long.MAX_VALUE),
        space,
        done -> statistics = done);
  }

  /** A row of one field, with some bytes after it that only add to its size. */
  static UnsafeRow row(long id, int paddingWords) {
    UnsafeRow row = UnsafeRow.createFromByteArray((2 + paddingWords) * Long.BYTES, 1);
    row.setLong(0, id);
    return row;
  }

  File[] files() {
    return folder.toFile().listFiles();
  }

  void assertNothingLeaked() {
    rival.freeMemory(rival.getUsed());
    assertThat(memory.getMemoryConsumptionForThisTask()).isZero();
    assertThat(files()).isEmpty();
  }
}
