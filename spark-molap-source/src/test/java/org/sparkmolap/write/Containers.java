package org.sparkmolap.write;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.sparkmolap.format.file.ContainerCursor;
import org.sparkmolap.format.file.DataFileReader;
import org.sparkmolap.format.vector.StoredVector;
import org.sparkmolap.table.DataFile;

/** Reads back what each container holds, so that tests can see where the writer cut. */
final class Containers {
  private static final Configuration CONF = new Configuration();

  private Containers() {}

  /** A BIGINT or BOOLEAN column of each container, in order. NULL reads as -1. */
  static List<long[]> column(WriteSpec spec, List<DataFile> files, String name) {
    StructField field = spec.schema().apply(name);
    ContainerCursor cursor = new ContainerCursor(List.of(field));
    List<long[]> containers = new ArrayList<>();
    for (DataFile file : files) {
      try (DataFileReader reader =
          DataFileReader.open(CONF, file.location(spec.root()), file.bytes(), null)) {
        cursor.start(reader, IntStream.range(0, reader.containers()).toArray());
        while (cursor.next()) {
          StoredVector vector = cursor.read(0, new int[0], cursor.rows());
          containers.add(
              IntStream.range(0, cursor.rows()).mapToLong(row -> get(vector, row)).toArray());
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return containers;
  }

  private static long get(StoredVector vector, int row) {
    if (vector.isNullAt(row)) {
      return -1;
    }
    if (vector.dataType().equals(DataTypes.BooleanType)) {
      return vector.getBoolean(row) ? 1 : 0;
    }
    return vector.getLong(row);
  }
}
