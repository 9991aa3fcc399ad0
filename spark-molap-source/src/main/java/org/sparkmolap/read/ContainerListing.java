package org.sparkmolap.read;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import org.apache.hadoop.fs.Path;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.util.ArrayBasedMapData;
import org.apache.spark.sql.catalyst.util.GenericArrayData;
import org.apache.spark.sql.catalyst.util.MapData;
import org.apache.spark.sql.connector.read.Batch;
import org.apache.spark.sql.connector.read.InputPartition;
import org.apache.spark.sql.connector.read.PartitionReader;
import org.apache.spark.sql.connector.read.PartitionReaderFactory;
import org.apache.spark.sql.connector.read.Scan;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;
import org.apache.spark.util.SerializableConfiguration;
import org.sparkmolap.format.ColumnSummary;
import org.sparkmolap.format.DataFileReader;
import org.sparkmolap.table.HadoopConfigurations;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;
import scala.Option;

/**
 * The scan behind {@code t.containers}: tasks read the footers, and give a row for each container.
 */
public final class ContainerListing implements Scan, Batch {
  /** Bounds are those of the table's dimensions, as text. */
  public static final StructType SCHEMA =
      new StructType()
          .add("file_path", DataTypes.StringType, false)
          .add("container", DataTypes.IntegerType, false)
          .add("record_count", DataTypes.LongType, false)
          .add("size_in_bytes", DataTypes.LongType, false)
          .add(
              "lower_bounds",
              DataTypes.createMapType(DataTypes.StringType, DataTypes.StringType),
              false)
          .add(
              "upper_bounds",
              DataTypes.createMapType(DataTypes.StringType, DataTypes.StringType),
              false);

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
    return Splits.of(spark, snapshot.files().files()).stream()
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
      try (DataFileReader file =
          DataFileReader.open(conf.value().value(), path, slice.bytes(), null)) {
        file.requireShape(slice.rows(), slice.containers());
        for (int container = slice.from(); container < slice.to(); container++) {
          Object[] row = {
            UTF8String.fromString(path.toString()),
            container,
            (long) file.rows(container),
            file.bytes(container),
            bounds(file, container, ColumnSummary::lowerBound),
            bounds(file, container, ColumnSummary::upperBound)
          };
          rows.add(new GenericInternalRow(row));
        }
      }
    }

    private MapData bounds(
        DataFileReader file,
        int container,
        BiFunction<ColumnSummary, DataType, Optional<Object>> side)
        throws IOException {
      Object[] names = new Object[dimensions.size()];
      Object[] texts = new Object[names.length];
      for (int i = 0; i < names.length; i++) {
        StructField field = dimensions.get(i);
        Object bound = side.apply(file.summary(field, container), field.dataType()).orElse(null);
        names[i] = UTF8String.fromString(field.name());
        texts[i] =
            new Cast(
                    new Literal(bound, field.dataType()),
                    DataTypes.StringType,
                    Option.apply(timeZone))
                .eval(null);
      }
      return new ArrayBasedMapData(new GenericArrayData(names), new GenericArrayData(texts));
    }
  }
}
