package org.sparkmolap.read;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import org.apache.hadoop.fs.Path;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.CatalystTypeConverters;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.connector.read.Batch;
import org.apache.spark.sql.connector.read.InputPartition;
import org.apache.spark.sql.connector.read.PartitionReader;
import org.apache.spark.sql.connector.read.PartitionReaderFactory;
import org.apache.spark.sql.connector.read.Scan;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.SerializableConfiguration;
import org.sparkmolap.format.file.DataFileReader;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.storage.HadoopConfigurations;
import scala.Function1;

/**
 * The scan behind {@code t.containers}: tasks read the footers, and give a row for each container.
 */
public final class ContainerListing implements Scan, Batch {
  /** Bounds are those of the table's dimensions, as text. */
  public static final StructType SCHEMA =
      StructType.fromDDL(
          "file_path STRING, container INT, record_count BIGINT, size_in_bytes BIGINT, "
              + Bounds.COLUMNS);

  private final SparkSession spark = SparkSession.active();
  private final Table table;
  private final Snapshot snapshot;

  public ContainerListing(Table table, Snapshot snapshot) {

    this.table = table;
    this.snapshot = snapshot;
  }

  @Override
  public StructType readSchema() {
    return SCHEMA;
  }

  @Override
  public Batch toBatch() {
    return this;
  }

  @Override
  public InputPartition[] planInputPartitions() {
    return Splits.of(spark, snapshot.files()).stream()
        .map(Task::new)
        .toArray(InputPartition[]::new);
  }

  @Override
  public PartitionReaderFactory createReaderFactory() {
    return new Readers(
        snapshot.files().root(),
        snapshot.dimensions().stream().map(snapshot.schema()::apply).toList(),
        spark.sessionState().conf().sessionLocalTimeZone(),
        HadoopConfigurations.broadcast(spark.sparkContext(), table.storage().conf()));
  }

  private record Task(List<FileSlice> files) implements InputPartition {}

  private record Readers(
      Path root,
      List<StructField> dimensions,
      String timeZone,
      Broadcast<SerializableConfiguration> conf)
      implements PartitionReaderFactory {

    @Override
    public PartitionReader<InternalRow> createReader(InputPartition partition) {
      Iterator<FileSlice> files = ((Task) partition).files().iterator();
      Deque<InternalRow> rows = new ArrayDeque<>();
      return new PartitionReader<>() {
        @Override
        public boolean next() throws IOException {
          rows.poll();
          while (rows.isEmpty() && files.hasNext()) {
            list(files.next(), rows);
          }
          return !rows.isEmpty();
        }

        @Override
        public InternalRow get() {
          return rows.element();
        }

        @Override
        public void close() {}
      };
    }

    private void list(FileSlice slice, Deque<InternalRow> rows) throws IOException {
      Path path = new Path(root, slice.path());
      Function1<Object, Object> convert = CatalystTypeConverters.createToCatalystConverter(SCHEMA);
      try (DataFileReader file =
          DataFileReader.open(conf.value().value(), path, slice.bytes(), null)) {
        file.requireShape(slice.rows(), slice.containers());
        for (int container = slice.from(); container < slice.to(); container++) {
          Bounds bounds = new Bounds(timeZone);
          for (StructField dimension : dimensions) {
            bounds.add(dimension, file.summary(dimension, container));
          }
          Row row =
              RowFactory.create(
                  path.toString(),
                  container,
                  (long) file.rows(container),
                  file.bytes(container),
                  bounds.lower(),
                  bounds.upper());
          rows.add((InternalRow) convert.apply(row));
        }
      }
    }
  }
}
