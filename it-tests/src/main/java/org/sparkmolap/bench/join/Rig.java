package org.sparkmolap.bench.join;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.SplittableRandom;
import java.util.UUID;
import java.util.function.Consumer;
import org.apache.commons.io.FileUtils;
import org.apache.spark.SparkConf;
import org.apache.spark.memory.TaskMemoryManager;
import org.apache.spark.memory.UnifiedMemoryManager;
import org.apache.spark.serializer.JavaSerializer;
import org.apache.spark.serializer.SerializerManager;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.storage.TempLocalBlockId;
import org.sparkmolap.base.spill.SpillSpace;
import org.sparkmolap.join.runtime.DestagingJoin;
import org.sparkmolap.join.runtime.JoinShape;
import org.sparkmolap.join.runtime.JoinStatistics;
import org.sparkmolap.join.runtime.MemoryPlan;
import org.sparkmolap.join.runtime.RowRetention;
import scala.Tuple2;

/** What one task has of Spark, for joins that run without a query around them. */
final class Rig implements AutoCloseable {
  /** The paper's rows have 64 bytes. */
  static final int FIELDS = 7;

  private static final JoinShape INNER =
      new JoinShape(true, RowRetention.DROPPED, RowRetention.DROPPED, FIELDS, FIELDS);

  /** Rows whose key is their first field. */
  interface Rows {
    /** The row is reused. */
    void forEach(Consumer<UnsafeRow> action);
  }

  private final SparkConf conf = new SparkConf(false);
  private final Path folder = Files.createTempDirectory("molap-join");
  private final TaskMemoryManager memory =
      new TaskMemoryManager(new UnifiedMemoryManager(conf, 1L << 40, 0, 1), 0);

  final SpillSpace spillSpace =
      new SpillSpace(
          () -> {
            TempLocalBlockId id = new TempLocalBlockId(UUID.randomUUID());
            return new Tuple2<>(id, folder.resolve(id.name()).toFile());
          },
          new SerializerManager(new JavaSerializer(conf), conf),
          conf,
          () -> {});

  Rig() throws IOException {}

  /** So many rows for each key. The other fields are random, and so do not compress. */
  static Rows rows(int[] keys, int copies) {
    return action -> {
      SplittableRandom random = new SplittableRandom(copies);
      UnsafeRow row = newRow();
      for (int copy = 0; copy < copies; copy++) {
        for (int key : keys) {
          row.setLong(0, key);
          for (int field = 1; field < FIELDS; field++) {
            row.setLong(field, random.nextLong());
          }
          action.accept(row);
        }
      }
    };
  }

  static UnsafeRow newRow() {
    return UnsafeRow.createFromByteArray((FIELDS + 1) * Long.BYTES, FIELDS);
  }

  DestagingJoin open(long memoryBytes, Consumer<JoinStatistics> whenClosed) {
    return new DestagingJoin(
        INNER, null, memory, new MemoryPlan(memoryBytes, memoryBytes), spillSpace, whenClosed);
  }

  /** The number of results that the join has ready. */
  static long drain(DestagingJoin join) {
    long results = 0;
    while (join.advance()) {
      results++;
    }
    return results;
  }

  @Override
  public void close() throws IOException {
    FileUtils.deleteDirectory(folder.toFile());
  }
}
