package org.sparkmolap.format.encoding;

import java.util.Arrays;
import org.sparkmolap.format.Kind;

/** A block of byte strings as an array, for the few that metadata holds. A null stands for NULL. */
public final class ByteStrings {
  private ByteStrings() {}

  public static void write(byte[][] values, ByteSink out) {
    BlockBuilder block = new BlockBuilder(Kind.BINARY);
    for (byte[] value : values) {
      block.add(value);
    }
    byte[] encoded = block.encode();
    out.writeBytes(encoded, 0, encoded.length);
  }

  public static byte[][] read(ByteSource in, int count) {
    BlockReader block = new BlockReader(true, new IntegerDecoder());
    block.open(in, count);
    block.selectAll();
    ByteEntries entries = block.entries();
    boolean[] absent = block.nulls();
    byte[][] values = new byte[count][];
    for (int i = 0; i < count; i++) {
      if (absent == null || !absent[i]) {
        long code = block.values()[i];
        in.require(code >= 0 && code < entries.size(), "a code is not in its dictionary");
        values[i] =
            Arrays.copyOfRange(
                entries.data(), entries.offsets()[(int) code], entries.offsets()[(int) code + 1]);
      }
    }
    return values;
  }
}
