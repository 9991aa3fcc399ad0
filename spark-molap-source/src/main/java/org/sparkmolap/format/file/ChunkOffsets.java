package org.sparkmolap.format.file;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.sparkmolap.format.Kind;
import org.sparkmolap.format.encoding.BlockBuilder;
import org.sparkmolap.format.encoding.ByteSink;
import org.sparkmolap.format.encoding.ByteSource;
import org.sparkmolap.format.encoding.Dictionary;
import org.sparkmolap.format.encoding.Encoding;

/**
 * Chunk-offset compression. The values that a container's dimensions take are the axes of a small
 * array, and each row lies in one of its cells. With the rows sorted by cell, one ascending
 * sequence of offsets stands in for all the dimension columns, which keep only their axes. Where
 * most cells are filled and none twice, that sequence is stored as a {@link Encoding#BITMAP}.
 *
 * @param order for each position, the row that must move there
 * @param blocks the blocks of the dimensions, and of {@link StreamId#CELLS}
 */
public record ChunkOffsets(int[] order, Map<StreamId, byte[]> blocks) {
  private static final int MAX_CELLS = Integer.MAX_VALUE;

  /** Encodes those dimensions that have no NULL and few enough values, if there are two or more. */
  static Optional<ChunkOffsets> of(List<ColumnWriter> dimensions, int rows) {
    Map<StreamId, byte[]> blocks = new LinkedHashMap<>();
    long[] cells = new long[rows];
    int stride = 1;
    // The last dimension varies fastest.
    for (int d = dimensions.size() - 1; d >= 0; d--) {
      BlockBuilder block = dimensions.get(d).block();
      Dictionary axis =
          block.nullCount() > 0 ? null : block.distinct(Math.min(rows, MAX_CELLS / stride));
      if (axis != null) {
        blocks.put(dimensions.get(d).column().stream(), encodeAxis(block, axis, stride));
        long[] coordinates = axis.codes();
        for (int row = 0; row < rows; row++) {
          cells[row] += coordinates[row] * stride;
        }
        stride *= axis.size();
      }
    }
    if (blocks.size() < 2) {
      return Optional.empty();
    }
    Arrays.setAll(cells, row -> cells[row] << 32 | row);
    Arrays.sort(cells);
    int[] order = new int[rows];
    BlockBuilder offsets = new BlockBuilder(Kind.LONG);
    for (int i = 0; i < rows; i++) {
      order[i] = (int) cells[i];
      offsets.add(cells[i] >>> 32);
    }
    blocks.put(StreamId.CELLS, offsets.encode());
    return Optional.of(new ChunkOffsets(order, blocks));
  }

  /** Decodes {@code (cell / stride) % size} for each cell. */
  public static void readCoordinate(ByteSource in, long[] cells, int count, long[] out) {
    int stride = in.readCount(MAX_CELLS);
    int size = in.readCount(MAX_CELLS);
    in.require(stride > 0 && size > 0, "an axis is empty");
    // Multiplying by a reciprocal is exact below 2^31, and several times as fast as dividing.
    long perStride = (1L << 62) / stride + 1;
    long perSize = (1L << 62) / size + 1;
    for (int i = 0; i < count; i++) {
      long steps = Math.multiplyHigh(cells[i] << 2, perStride);
      out[i] = steps - size * Math.multiplyHigh(steps << 2, perSize);
    }
  }

  private static byte[] encodeAxis(BlockBuilder block, Dictionary axis, int stride) {
    ByteSink out = new ByteSink();
    block.writeHead(out);
    axis.writeEntries(out);
    Encoding.CHUNK_OFFSET.write(out);
    out.writeUnsigned(stride);
    out.writeUnsigned(axis.size());
    return out.toArray();
  }
}
