package org.sparkmolap.format.file;

import org.sparkmolap.format.Limits;
import org.sparkmolap.format.encoding.ByteSink;
import org.sparkmolap.format.encoding.ByteSource;

/** A range of a file, and the checksum of its bytes. */
record Extent(long offset, int length, int checksum) {
  /** A block's byte strings and three sequences at their widest stay below this. */
  static final int MAX_LENGTH = Limits.BLOCK_BYTES + 3 * Long.BYTES * Limits.BLOCK_VALUES;

  static Extent read(ByteSource in) {
    return new Extent(in.readUnsigned(), in.readCount(MAX_LENGTH), (int) in.readUnsigned());
  }

  void write(ByteSink out) {
    out.writeUnsigned(offset);
    out.writeUnsigned(length);
    out.writeUnsigned(Integer.toUnsignedLong(checksum));
  }

  long end() {
    return offset + length;
  }
}
