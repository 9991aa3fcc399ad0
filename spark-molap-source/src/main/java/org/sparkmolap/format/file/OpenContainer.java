package org.sparkmolap.format.file;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.format.ColumnSummary;
import org.sparkmolap.format.Limits;

/** The rows of the container being written, held by column. */
final class OpenContainer {
  private static final int FIRST_TRIAL_BYTES = 512;

  private final ColumnWriter[] columns;
  private final List<ColumnWriter> nodes;
  private final List<ColumnWriter> dimensions;
  private int rows;
  private long rawBytes;

  /** Encoded bytes for each raw byte, as last seen. */
  private double ratio = 1;

  /** The ratio is trusted up to this raw size; a larger container is encoded on trial. */
  private long trustedBytes = FIRST_TRIAL_BYTES;

  OpenContainer(StructType schema, int[] dimensionOrdinals) {
    this.columns =
        Arrays.stream(schema.fields())
            .map(field -> new ColumnWriter(StoredColumn.of(field), field.name()))
            .toArray(ColumnWriter[]::new);
    this.nodes = Arrays.stream(columns).flatMap(ColumnWriter::nodes).toList();
    this.dimensions =
        Arrays.stream(dimensionOrdinals)
            .distinct()
            .mapToObj(ordinal -> columns[ordinal])
            .filter(writer -> writer.column().kind().isOrdered())
            .toList();
  }

  /** The writer of each stream. */
  List<ColumnWriter> nodes() {
    return nodes;
  }

  int rows() {
    return rows;
  }

  boolean isFull() {
    return rows == Limits.CONTAINER_ROWS || rawBytes >= Limits.BUFFERED_BYTES;
  }

  void add(InternalRow row) {
    for (int ordinal = 0; ordinal < columns.length; ordinal++) {
      rawBytes += columns[ordinal].add(row, ordinal);
    }
    rows++;
  }

  long estimatedBytes() {
    if (rawBytes > trustedBytes) {
      learnRatio(size(encodeByColumn(Map.of())));
    }
    return (long) (rawBytes * ratio);
  }

  Map<StreamId, byte[]> encodeAndClear() {
    Map<StreamId, byte[]> blocks = withChunkOffsetsIfSmaller(encodeByColumn(Map.of()));
    // A container that was cut short says little about the next.
    if (rawBytes * 8 > trustedBytes) {
      learnRatio(size(blocks));
    }
    nodes.forEach(node -> node.block().clear());
    rows = 0;
    rawBytes = 0;
    return blocks;
  }

  Map<Integer, ColumnSummary> fileSummaries() {
    Map<Integer, ColumnSummary> summaries = new HashMap<>();
    Arrays.stream(columns).forEach(column -> column.collectSummaries(summaries));
    return summaries;
  }

  private void learnRatio(long encodedBytes) {
    ratio = (double) encodedBytes / rawBytes;
    trustedBytes = Math.max(trustedBytes, 3 * rawBytes);
  }

  /** Chunk offsets decode more slowly than columns do, so they must save a twentieth. */
  private Map<StreamId, byte[]> withChunkOffsetsIfSmaller(Map<StreamId, byte[]> byColumn) {
    long bytes = size(byColumn);
    long dimensionBytes =
        dimensions.stream()
            .mapToLong(
                dimension -> requireNonNull(byColumn.get(dimension.column().stream())).length)
            .sum();
    if (dimensionBytes < bytes / 5) {
      return byColumn;
    }
    return ChunkOffsets.of(dimensions, rows)
        .map(
            offsets -> {
              Arrays.stream(columns).forEach(column -> column.reorder(offsets.order()));
              return encodeByColumn(offsets.blocks());
            })
        .filter(blocks -> size(blocks) < bytes - bytes / 20)
        .orElse(byColumn);
  }

  private Map<StreamId, byte[]> encodeByColumn(Map<StreamId, byte[]> encodedAlready) {
    Map<StreamId, byte[]> blocks = new HashMap<>(encodedAlready);
    nodes.forEach(
        node -> blocks.computeIfAbsent(node.column().stream(), id -> node.block().encode()));
    return blocks;
  }

  private static long size(Map<StreamId, byte[]> blocks) {
    return blocks.values().stream().mapToLong(block -> block.length).sum();
  }
}
