package org.sparkmolap.format.file;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.common.primitives.Ints;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.base.spill.HeapReservation;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.format.ColumnSummary;
import org.sparkmolap.format.FieldIds;
import org.sparkmolap.format.KeyOrder;
import org.sparkmolap.format.Kind;
import org.sparkmolap.format.Limits;
import org.sparkmolap.format.StorableTypes;
import org.sparkmolap.format.encoding.BlockBuilder;

/**
 * Writes one data file. The caller says where containers end; the writer ends one itself only at
 * {@link Limits#CONTAINER_ROWS} rows, or to keep its memory bounded.
 */
public final class DataFileWriter implements AutoCloseable {
  /**
   * Containers are written in stripes of this size, column by column, so that a scan finds the
   * blocks that it wants side by side.
   */
  static final int STRIPE_BYTES = 64 << 20;

  private static final int SHORT_STREAM_BYTES = 16 << 10;

  private final HeapReservation memory = new HeapReservation();

  private final FileOutput out;
  private final StructType schema;
  private final OpenContainer container;
  private final Map<StreamId, StreamWriter> streams = new LinkedHashMap<>();
  private final BlockBuilder containerRows = new BlockBuilder(Kind.LONG);
  private long stripeBytes;

  /** A writer that keeps the rows in their order. The schema must have {@link FieldIds}. */
  public DataFileWriter(OutputStream out, StructType schema) {
    this(out, schema, new int[0]);
  }

  /**
   * A writer that may reorder the rows of a container, where {@link ChunkOffsets} of the dimensions
   * then take less space.
   *
   * @param dimensions the ordinals of some ordered, atomic columns
   */
  public DataFileWriter(OutputStream out, StructType schema, int[] dimensions) {
    StorableTypes.check(schema);
    this.out = new FileOutput(out);
    this.schema = schema;
    this.container = new OpenContainer(schema, dimensions);
    streams.put(StreamId.CELLS, new StreamWriter());
    for (ColumnWriter node : container.nodes()) {
      if (streams.put(node.column().stream(), new StreamWriter()) != null) {
        throw new IllegalArgumentException("Two fields have id " + node.column().stream().field());
      }
    }
  }

  /** Copies a row into the open container. */
  public void add(InternalRow row) throws IOException {
    if (container.isFull()) {
      endContainer();
    }
    container.add(row);
  }

  /** The rows of the open container. */
  public int containerRows() {
    return container.rows();
  }

  /** About how many bytes the open container will take in the file. Cheap enough for every row. */
  public long containerBytes() {
    return container.estimatedBytes();
  }

  /** The bytes of the containers that have ended. */
  public long fileBytes() {
    return out.position() + stripeBytes;
  }

  /** Ends the open container, unless it is empty. */
  public void endContainer() throws IOException {
    if (container.rows() == 0) {
      return;
    }
    if (containerRows.count() == Limits.CONTAINERS) {
      throw SourceError.TOO_MANY_CONTAINERS.with(Limits.CONTAINERS).illegalState();
    }
    containerRows.add(container.rows());
    Map<StreamId, ColumnSummary> summaries = new HashMap<>();
    container.nodes().forEach(node -> summaries.put(node.column().stream(), node.summarizeBlock()));
    Map<StreamId, byte[]> blocks = container.encodeAndClear();
    streams.forEach(
        (id, stream) -> {
          byte[] block = blocks.getOrDefault(id, new byte[0]);
          stream.add(block, summaries.getOrDefault(id, ColumnSummary.ofNulls(0)));
          // Counting the array's overhead bounds the memory of many tiny blocks too.
          stripeBytes += block.length + Long.BYTES;
        });
    if (stripeBytes >= STRIPE_BYTES || memory.resize(stripeBytes) < stripeBytes) {
      writeStripe();
    }
  }

  /** Writes all that is left, and flushes. The caller closes the stream. */
  public WrittenFile finish() throws IOException {
    endContainer();
    long tailStart = writeStripe();
    BlockBuilder json = new BlockBuilder(Kind.BINARY);
    json.add(schema.json().getBytes(StandardCharsets.UTF_8));
    Extent schemaExtent = out.write(json.encode());

    Map<StreamId, Footer.Stream> indexes = new LinkedHashMap<>();
    indexes.put(StreamId.CELLS, new Footer.Stream(false, "", writeIndex(StreamId.CELLS)));
    List<StoredColumn> columns = container.nodes().stream().map(ColumnWriter::column).toList();
    for (StoredColumn column : columns) {
      String order = requireNonNullElse(KeyOrder.of(column.type()).name(), "");
      indexes.put(
          column.stream(),
          new Footer.Stream(column.kind().holdsBytes(), order, writeIndex(column.stream())));
    }
    long[] rows = containerRows.present();
    out.finish(new Footer(rows, schemaExtent, indexes).encode());
    return new WrittenFile(
        Arrays.stream(rows).sum(),
        out.position(),
        rows.length,
        Ints.saturatedCast(out.position() - tailStart),
        container.fileSummaries());
  }

  /** Gives back the memory of a file that is not finished. */
  @Override
  public void close() {
    memory.close();
  }

  private Extent writeIndex(StreamId id) throws IOException {
    return out.write(requireNonNull(streams.get(id)).encodeIndex());
  }

  /**
   * Writes the shortest streams last, and returns where they start. A remote read of the footer
   * takes those along.
   */
  private long writeStripe() throws IOException {
    Map<Boolean, List<StreamWriter>> byShortness =
        streams.values().stream()
            .collect(
                Collectors.partitioningBy(stream -> stream.pendingBytes() <= SHORT_STREAM_BYTES));
    for (StreamWriter stream : requireNonNull(byShortness.get(false))) {
      stream.writePending(out);
    }
    long shortOnes = out.position();
    for (StreamWriter stream : requireNonNull(byShortness.get(true))) {
      stream.writePending(out);
    }
    stripeBytes = 0;
    memory.resize(0);
    return shortOnes;
  }
}
