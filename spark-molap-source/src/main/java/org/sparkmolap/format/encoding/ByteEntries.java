package org.sparkmolap.format.encoding;

import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdException;
import org.sparkmolap.format.Limits;
import org.sparkmolap.format.UnreadableFileException;

/** The decoded entries of a {@link BytesDictionary}, back to back in one array. */
public final class ByteEntries {
  private byte[] data = {};
  private byte[] decompressed = {};
  private int[] offsets = new int[2];
  private long[] lengths = {};
  private int size;

  public byte[] data() {
    return data;
  }

  /** Entry i lies from {@code offsets[i]} to {@code offsets[i + 1]}. */
  public int[] offsets() {
    return offsets;
  }

  public int size() {
    return size;
  }

  /** Leaves one empty entry, so that the code of a NULL is always valid. */
  void clear() {
    size = 1;
    offsets[0] = 0;
    offsets[1] = 0;
  }

  void read(ByteSource in, int values, IntegerDecoder decoder) {
    size = in.readCount(values);
    lengths = IntegerDecoder.withRoom(lengths, size);
    decoder.read(in, size, lengths);
    long total = 0;
    for (int entry = 0; entry < size; entry++) {
      in.require(
          lengths[entry] >= 0 && lengths[entry] <= Limits.BLOCK_BYTES, "a value is too long");
      total += lengths[entry];
    }
    in.require(total <= Limits.BLOCK_BYTES, "a block's values are too long");

    int codec = in.readByte();
    int storedLength = in.readCount(in.remaining());
    int start = in.take(storedLength);
    if (codec == BytesDictionary.ZSTANDARD) {
      decompress(in, start, storedLength, (int) total);
      start = 0;
    } else {
      in.require(codec == BytesDictionary.UNCOMPRESSED, "a compression is unknown");
      in.require(storedLength == total, "lengths do not add up");
      data = in.array();
    }
    offsets = offsets.length > size ? offsets : new int[lengths.length + 1];
    offsets[0] = start;
    for (int entry = 0; entry < size; entry++) {
      start += (int) lengths[entry];
      offsets[entry + 1] = start;
    }
  }

  private void decompress(ByteSource in, int start, int storedLength, int total) {
    try {
      in.require(
          storedLength > 0 && Zstd.getFrameContentSize(in.array(), start, storedLength) == total,
          "lengths do not add up");
      if (decompressed.length < total) {
        decompressed = new byte[total + total / 8];
      }
      long written =
          Zstd.decompressByteArray(decompressed, 0, total, in.array(), start, storedLength);
      in.require(written == total, "compressed values end early");
    } catch (ZstdException e) {
      UnreadableFileException corrupt = in.corrupt("values do not decompress");
      corrupt.addSuppressed(e);
      throw corrupt;
    }
    data = decompressed;
  }
}
