package org.sparkmolap.feed;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.connector.read.InputPartition;
import org.apache.spark.sql.connector.read.PartitionReader;
import org.apache.spark.sql.connector.read.PartitionReaderFactory;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.vectorized.ColumnVector;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.sparkmolap.read.ContainerReader;
import org.sparkmolap.read.ContainerScan;
import org.sparkmolap.read.FileSlice;
import org.sparkmolap.read.ScanSettings;
import org.sparkmolap.read.Splits;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.Table;

/**
 * The tasks that read some changes.
 *
 * @param columns the table's, with their ids, as the reader knows them
 * @param output what to return: some of those, and then any {@link ChangeColumns}
 * @param feed whether it may have the latter
 */
record ChangeTasks(
    SparkSession spark, Table table, StructType columns, StructType output, boolean feed) {
  private record Task(ContainerScan scan, List<FileSlice> files, ChangeColumns.Values values)
      implements InputPartition {}

  InputPartition[] of(List<Change> changes) {
    StructType stored =
        new StructType(
            Arrays.stream(output.fields())
                .filter(column -> !isAdded(column))
                .toArray(StructField[]::new));
    Map<StructType, ContainerScan> scans = new HashMap<>();
    List<InputPartition> tasks = new ArrayList<>();
    for (Change change : changes) {
      if (!change.rows().isEmpty()) {
        FileSet rows = change.readAs(table, columns);
        ContainerScan scan =
            scans.computeIfAbsent(
                rows.schema(),
                first -> ContainerScan.of(spark, ScanSettings.of(spark), rows, stored, List.of()));
        Splits.of(spark, rows)
            .forEach(files -> tasks.add(new Task(scan, files, ChangeColumns.Values.of(change))));
      }
    }
    return tasks.toArray(InputPartition[]::new);
  }

  PartitionReaderFactory readers() {
    return new Readers(Arrays.stream(output.fields()).filter(this::isAdded).toList());
  }

  private boolean isAdded(StructField column) {
    return feed && ChangeColumns.include(column);
  }

  private record Readers(List<StructField> added) implements PartitionReaderFactory {
    @Override
    public boolean supportColumnarReads(InputPartition partition) {
      return true;
    }

    @Override
    public PartitionReader<ColumnarBatch> createColumnarReader(InputPartition partition) {
      Task task = (Task) partition;
      ContainerReader rows = task.scan().open(task.files());
      rows.serveSparkTask(0);
      ColumnarBatch batch =
          new ColumnarBatch(
              Stream.concat(
                      IntStream.range(0, rows.get().numCols()).mapToObj(rows.get()::column),
                      added.stream().map(task.values()::vector))
                  .toArray(ColumnVector[]::new));
      return new PartitionReader<>() {
        @Override
        public boolean next() throws IOException {
          return rows.next();
        }

        @Override
        public ColumnarBatch get() {
          batch.setNumRows(rows.get().numRows());
          return batch;
        }

        @Override
        public void close() throws IOException {
          rows.close();
        }
      };
    }

    @Override
    public PartitionReader<InternalRow> createReader(InputPartition partition) {
      throw new UnsupportedOperationException("The scan is always columnar");
    }
  }
}
