package org.sparkmolap.format.file;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.InterpretedUnsafeProjection;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.vectorized.ColumnVector;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.testing.TestSpark;

/** A data file on the local disk, written and read with no Spark running. */
public record TestFile(java.nio.file.Path local, WrittenFile written) {
  static final Configuration CONF = new Configuration();
  private static final java.nio.file.Path FOLDER = TestSpark.newFolder();

  /** Writes rows, ending a container after each row whose position passes the test. */
  public static TestFile write(
      StructType schema, List<InternalRow> rows, IntPredicate endsContainer, int... dimensions)
      throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    DataFileWriter writer = new DataFileWriter(bytes, schema, dimensions);
    for (int i = 0; i < rows.size(); i++) {
      writer.add(rows.get(i));
      if (endsContainer.test(i)) {
        writer.endContainer();
      }
    }
    WrittenFile written = writer.finish();
    return new TestFile(
        Files.write(FOLDER.resolve(UUID.randomUUID() + ".molap"), bytes.toByteArray()), written);
  }

  /** Copies of rows that are equal only if all their bits are. */
  static List<UnsafeRow> exact(StructType schema, Iterable<InternalRow> rows) {
    UnsafeProjection projection =
        InterpretedUnsafeProjection.createProjection(
            Seqs.from(
                IntStream.range(0, schema.size())
                    .<Expression>mapToObj(
                        i -> new BoundReference(i, schema.apply(i).dataType(), true))
                    .toList()));
    List<UnsafeRow> copies = new ArrayList<>();
    rows.forEach(row -> copies.add(projection.apply(row).copy()));
    return copies;
  }

  public Path path() {
    return new Path(local.toUri());
  }

  DataFileReader open() throws IOException {
    return DataFileReader.open(CONF, path(), written.bytes(), null);
  }

  long verify() throws IOException {
    return DataFileReader.verify(CONF, path(), written.bytes());
  }

  /** Decodes the rows whose positions in the file pass a test, and every container's bounds. */
  List<UnsafeRow> read(StructType schema, IntPredicate wanted) throws IOException {
    ContainerCursor cursor = new ContainerCursor(List.of(schema.fields()));
    List<UnsafeRow> rows = new ArrayList<>();
    try (DataFileReader file = open()) {
      file.requireShape(written.rows(), written.containers());
      cursor.start(file, IntStream.range(0, file.containers()).toArray());
      for (int before = 0; cursor.next(); before += cursor.rows()) {
        int first = before;
        int[] selected =
            IntStream.range(0, cursor.rows()).filter(i -> wanted.test(first + i)).toArray();
        ColumnVector[] vectors = new ColumnVector[schema.size()];
        for (int column = 0; column < vectors.length; column++) {
          file.summary(schema.apply(column), cursor.container());
          vectors[column] = cursor.read(column, selected, selected.length);
        }
        rows.addAll(exact(schema, new ColumnarBatch(vectors, selected.length)::rowIterator));
      }
    }
    return rows;
  }
}
