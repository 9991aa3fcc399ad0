package org.sparkmolap.format.file;

import org.sparkmolap.format.ColumnSummary;
import org.sparkmolap.format.Limits;
import org.sparkmolap.format.encoding.ByteSource;
import org.sparkmolap.format.encoding.ByteStrings;
import org.sparkmolap.format.encoding.IntegerDecoder;

/** Where a stream's blocks are, and their bounds, which are decoded only if they are asked for. */
final class StreamIndex {
  private final Footer.Stream stream;
  private final long[] offsets;
  private final long[] lengths;
  private final long[] checksums;
  private final long[] nulls;
  private final ByteSource in;
  private byte[][] lowers = {};
  private byte[][] uppers = {};
  private long[] counts = {};

  StreamIndex(Footer.Stream stream, ByteSource in, int containers, IntegerDecoder decoder) {
    this.stream = stream;
    this.offsets = decoder.read(in, containers);
    this.lengths = decoder.read(in, containers);
    this.checksums = decoder.read(in, containers);
    this.nulls = decoder.read(in, containers);
    this.in = in;
  }

  Extent block(int container) {
    long length = lengths[container];
    in.require(length >= 0 && length <= Extent.MAX_LENGTH, "a block is too long");
    return new Extent(offsets[container], (int) length, (int) checksums[container]);
  }

  /** The summary of a block that has a value or a NULL for each row. It has no size or sketch. */
  ColumnSummary summary(int container, int rows) {
    readBothBounds();
    long nullCount = nulls[container];
    in.require(nullCount >= 0 && nullCount <= rows, "a count of NULLs is out of range");
    return new ColumnSummary(
        rows - nullCount,
        nullCount,
        0,
        lowers[container],
        uppers[container],
        stream.order().isEmpty() ? null : stream.order(),
        null);
  }

  /** The values and NULLs in a block. A scan knows this from the rows, or from arrays' lengths. */
  int count(int container) {
    if (counts.length == 0) {
      readBothBounds();
      counts = new IntegerDecoder().read(in, offsets.length);
    }
    in.require(
        counts[container] >= 0 && counts[container] <= Limits.BLOCK_VALUES,
        "a count is out of range");
    return (int) counts[container];
  }

  private void readBothBounds() {
    if (uppers.length == 0) {
      lowers = readBounds();
      uppers = readBounds();
    }
  }

  /** Reads a bound for each container, null where it has none. */
  private byte[][] readBounds() {
    byte[][] bounds = ByteStrings.read(in, offsets.length);
    for (byte[] bound : bounds) {
      in.require(
          bound == null
              || (stream.holdsBytes()
                  ? bound.length <= ColumnSummary.BOUND_BYTES
                  : bound.length == Long.BYTES),
          "a bound has the wrong length");
    }
    return bounds;
  }
}
