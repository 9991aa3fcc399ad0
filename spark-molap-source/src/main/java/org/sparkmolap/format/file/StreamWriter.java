package org.sparkmolap.format.file;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.sparkmolap.format.ColumnSummary;
import org.sparkmolap.format.Kind;
import org.sparkmolap.format.encoding.BlockBuilder;
import org.sparkmolap.format.encoding.ByteSink;
import org.sparkmolap.format.encoding.IntegerEncoder;

/** Holds a stream's blocks until their stripe is written, and builds its {@link StreamIndex}. */
final class StreamWriter {
  private final List<byte[]> pending = new ArrayList<>();
  private final BlockBuilder offsets = new BlockBuilder(Kind.LONG);
  private final BlockBuilder lengths = new BlockBuilder(Kind.LONG);
  private final BlockBuilder checksums = new BlockBuilder(Kind.LONG);
  private final BlockBuilder nulls = new BlockBuilder(Kind.LONG);
  private final BlockBuilder counts = new BlockBuilder(Kind.LONG);
  private final BlockBuilder lowers = new BlockBuilder(Kind.BINARY);
  private final BlockBuilder uppers = new BlockBuilder(Kind.BINARY);

  void add(byte[] block, ColumnSummary summary) {
    pending.add(block);
    nulls.add(summary.nulls());
    counts.add(summary.values() + summary.nulls());
    lowers.add(summary.lower());
    uppers.add(summary.upper());
  }

  long pendingBytes() {
    return pending.stream().mapToLong(block -> block.length).sum();
  }

  void writePending(FileOutput out) throws IOException {
    for (byte[] block : pending) {
      Extent extent = out.write(block);
      offsets.add(extent.offset());
      lengths.add(extent.length());
      checksums.add(Integer.toUnsignedLong(extent.checksum()));
    }
    pending.clear();
  }

  byte[] encodeIndex() {
    ByteSink index = new ByteSink();
    for (BlockBuilder sequence : List.of(offsets, lengths, checksums, nulls)) {
      IntegerEncoder.write(sequence.present(), index);
    }
    for (BlockBuilder bounds : List.of(lowers, uppers)) {
      byte[] block = bounds.encode();
      index.writeBytes(block, 0, block.length);
    }
    IntegerEncoder.write(counts.present(), index);
    return index.toArray();
  }
}
