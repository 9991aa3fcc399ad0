package org.sparkmolap.format.file;

import java.io.Closeable;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.types.StructField;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.format.ColumnSummary;
import org.sparkmolap.format.FieldIds;
import org.sparkmolap.format.Kind;
import org.sparkmolap.format.UnreadableFileException;
import org.sparkmolap.format.encoding.IntegerDecoder;
import org.sparkmolap.store.StoreClient;

/**
 * An open data file: what its containers hold. A {@link ContainerCursor} decodes them. Damage gives
 * an {@link UnreadableFileException}.
 */
public final class DataFileReader implements Closeable {
  private final FileInput input;
  private final Footer footer;
  private final Map<StreamId, StreamIndex> indexes = new HashMap<>();
  private final IntegerDecoder decoder = new IntegerDecoder();
  private final long[] firstRows;

  private DataFileReader(FileInput input, Footer footer) {
    this.input = input;
    this.footer = footer;
    this.firstRows = new long[footer.rows().length];
    for (int container = 1; container < firstRows.length; container++) {
      firstRows[container] = firstRows[container - 1] + footer.rows()[container - 1];
    }
  }

  /** Opens a file that had this length when it was written. */
  public static DataFileReader open(
      Configuration conf, Path path, long length, @Nullable BlockCache cache) throws IOException {
    return open(new FileInput(StoreClient.of(path, conf), path, length, 0, cache));
  }

  /** It owns the input from now on. */
  public static DataFileReader open(FileInput input) throws IOException {
    try {
      return new DataFileReader(input, input.readFooter());
    } catch (IOException | RuntimeException e) {
      try (input) {
        throw e;
      }
    }
  }

  /**
   * Reads a whole file from storage, checks every byte and decodes every block.
   *
   * @return its rows
   * @throws UnreadableFileException if it is not as it was written
   */
  public static long verify(Configuration conf, Path path, long length) throws IOException {
    try (DataFileReader file = open(conf, path, length, null)) {
      FileCheck.run(file);
      return file.rows();
    }
  }

  public int containers() {
    return footer.rows().length;
  }

  public long rows() {
    return Arrays.stream(footer.rows()).sum();
  }

  public int rows(int container) {
    return (int) footer.rows()[container];
  }

  /** The position in the file of a container's first row. */
  public long firstRow(int container) {
    return firstRows[container];
  }

  /** Refuses a file other than the one that a snapshot describes. */
  public void requireShape(long rows, int containers) {
    if (rows() != rows || containers() != containers) {
      throw input.corrupt("it does not hold the rows that were committed");
    }
  }

  /** What a container takes in the file. This reads the index of every column. */
  public long bytes(int container) throws IOException {
    long bytes = 0;
    for (Map.Entry<StreamId, Footer.Stream> stream : footer.streams().entrySet()) {
      bytes += index(stream.getKey(), stream.getValue()).block(container).length();
    }
    return bytes;
  }

  /** The bounds and NULLs in a container of a column, or of a field reached through structs. */
  public ColumnSummary summary(StructField field, int container) throws IOException {
    Kind kind = Kind.of(field.dataType());
    StreamIndex index = index(new StreamId(FieldIds.id(field), 0), kind.holdsBytes());
    return index == null
        ? ColumnSummary.ofNulls(rows(container))
        : index.summary(container, rows(container));
  }

  /** The bytes read so far, those from the cache included. */
  public long bytesRead() {
    return input.bytesFromFile() + input.bytesFromCache();
  }

  public long bytesFromCache() {
    return input.bytesFromCache();
  }

  @Override
  public void close() throws IOException {
    input.close();
  }

  FileInput input() {
    return input;
  }

  Footer footer() {
    return footer;
  }

  /** The index of a stream, or null if the file has no such stream. */
  @Nullable StreamIndex index(StreamId id, boolean holdsBytes) throws IOException {
    Footer.Stream stream = footer.streams().get(id);
    if (stream == null) {
      return null;
    }
    if (stream.holdsBytes() != holdsBytes) {
      throw input.corrupt("field " + id.field() + " has another type than in the table");
    }
    return index(id, stream);
  }

  StreamIndex index(StreamId id, Footer.Stream stream) throws IOException {
    StreamIndex index = indexes.get(id);
    if (index == null) {
      index = new StreamIndex(stream, input.read(stream.index()), containers(), decoder);
      indexes.put(id, index);
    }
    return index;
  }
}
