package org.sparkmolap.bench.chunks;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.udf;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.types.DataTypes;
import org.sparkmolap.cli.TextTable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Writes and reads back rows that do not compress, half of them in one chunk. */
@Command(name = "large-write", description = "A skewed table larger than the heap. Use -Xmx1g.")
public final class LargeWriteBench implements Callable<Integer> {
  private static final int ROW_BYTES = 1024;

  @Option(names = "--rows", description = "Rows of a little over 1 KiB.")
  private long rows = 3_500_000;

  @Override
  public Integer call() throws IOException {
    try (Trial trial = new Trial()) {
      Dataset<Row> facts =
          trial
              .spark()
              .range(0, rows, 1, 16)
              .selectExpr("id", "id % 2 * (id % 1009) AS a", "id % 2 * (id % 1013) AS b")
              .withColumn(
                  "noise",
                  udf((UDF1<Long, byte[]>) LargeWriteBench::noise, DataTypes.BinaryType)
                      .apply(col("id")));
      Trial.Stored stored = trial.store(facts, Map.of("dimensions", "a,b"));
      boolean equal =
          Trial.digest(trial.spark().table(stored.name()))
              .first()
              .equals(Trial.digest(facts).first());
      Row files =
          trial
              .spark()
              .sql("SELECT count(*), max(file_size_in_bytes) FROM " + stored.name() + ".files")
              .first();
      System.out.printf(
          "Heap %s. Stored %s in %d files of up to %s. The rows read back %s.%n",
          TextTable.bytes(Runtime.getRuntime().maxMemory()),
          TextTable.bytes(stored.bytes()),
          files.getLong(0),
          TextTable.bytes(files.getLong(1)),
          equal ? "are equal" : "DIFFER");
      return equal ? 0 : 1;
    }
  }

  private static byte[] noise(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    ByteBuffer bytes = ByteBuffer.allocate(ROW_BYTES);
    while (bytes.hasRemaining()) {
      bytes.putLong(random.nextLong());
    }
    return bytes.array();
  }
}
