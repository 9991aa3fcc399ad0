package org.sparkmolap.format.encoding;

import java.util.List;
import org.sparkmolap.format.file.ChunkOffsets;

/** The ways to store a sequence of integers. The ordinal is the stored tag: only add at the end. */
public enum Encoding {
  /** One {@link BitPacking}. */
  PACKED,
  /** A packing for each {@link #FRAME} values. */
  FRAMES,
  /** The first value, and a sequence of differences. */
  DELTA,
  /** A sequence of values, and one of how often each repeats. */
  RUNS,
  /** A sequence of entries, and one of positions in it. */
  DICTIONARY,
  /** Strictly ascending values, as a bit for each integer of their range. */
  BITMAP,
  /** One coordinate of the cells that the container's rows lie in; see {@link ChunkOffsets}. */
  CHUNK_OFFSET,
  /** The bits of doubles that are integers divided by one power of ten. */
  SCALED;

  static final int FRAME = 128;

  /** The divisors of {@link #SCALED}, by their stored exponent. */
  static final List<Double> POWERS_OF_TEN =
      List.of(1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9);

  private static final Encoding[] BY_TAG = values();

  public static Encoding read(ByteSource in) {
    int tag = in.readByte();
    in.require(tag < BY_TAG.length, "an encoding is unknown");
    return BY_TAG[tag];
  }

  public void write(ByteSink out) {
    out.writeByte(ordinal());
  }
}
