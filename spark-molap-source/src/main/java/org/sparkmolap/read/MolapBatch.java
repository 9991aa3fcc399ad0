package org.sparkmolap.read;

import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.connector.read.Batch;
import org.apache.spark.sql.connector.read.InputPartition;
import org.apache.spark.sql.connector.read.PartitionReader;
import org.apache.spark.sql.connector.read.PartitionReaderFactory;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.sparkmolap.read.filter.Condition;
import org.sparkmolap.read.filter.Condition.Constant;
import org.sparkmolap.table.FileSet;

/**
 * The tasks of a scan. Spark reuses an exchange only over equal batches.
 *
 * @param atRuntime what joins have found out since the scan was planned
 */
record MolapBatch(MolapScan scan, Condition atRuntime) implements Batch {

  /** The first task also reports the containers that the driver ruled out. */
  private record Task(List<FileSlice> files, Condition atRuntime, long skipped)
      implements InputPartition {}

  private record Readers(ContainerScan scan) implements PartitionReaderFactory {
    @Override
    public boolean supportColumnarReads(InputPartition partition) {
      return true;
    }

    @Override
    public PartitionReader<ColumnarBatch> createColumnarReader(InputPartition partition) {
      Task task = (Task) partition;
      ContainerReader reader = scan.open(task.files(), task.atRuntime());
      reader.serveSparkTask(task.skipped());
      return reader;
    }

    @Override
    public PartitionReader<InternalRow> createReader(InputPartition partition) {
      throw new UnsupportedOperationException("The scan is always columnar");
    }
  }

  @Override
  public InputPartition[] planInputPartitions() {
    FileSet files =
        atRuntime == Constant.ALWAYS
            ? scan.matchingFiles()
            : scan.selection().and(atRuntime).among(scan.matchingFiles(), found -> {});
    List<List<FileSlice>> tasks =
        files.isEmpty() ? List.of(List.of()) : Splits.of(scan.spark(), files);
    long skipped =
        scan.containers()
            - tasks.stream()
                .flatMap(List::stream)
                .mapToLong(slice -> slice.to() - slice.from())
                .sum();
    return IntStream.range(0, tasks.size())
        .mapToObj(i -> new Task(tasks.get(i), atRuntime, i == 0 ? skipped : 0))
        .toArray(InputPartition[]::new);
  }

  @Override
  public PartitionReaderFactory createReaderFactory() {
    return new Readers(scan.containerScan());
  }
}
