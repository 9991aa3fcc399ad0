package org.sparkmolap.format.file;

import java.util.LinkedHashMap;
import java.util.Map;
import org.sparkmolap.format.KeyOrder;
import org.sparkmolap.format.Limits;
import org.sparkmolap.format.encoding.ByteSink;
import org.sparkmolap.format.encoding.ByteSource;
import org.sparkmolap.format.encoding.IntegerDecoder;
import org.sparkmolap.format.encoding.IntegerEncoder;

/**
 * The end of a data file. It says only where each stream's index is, so that a scan reads the
 * indexes of its own columns and no others.
 *
 * @param rows for each container
 * @param schema the schema as written, which only checks and tools need
 */
record Footer(long[] rows, Extent schema, Map<StreamId, Footer.Stream> streams) {
  /** A file starts with the magic number and the version, and ends with the footer's length. */
  static final int HEADER_BYTES = 2 * Integer.BYTES;

  /** The format version in which data files last changed. */
  static final int VERSION = 1;

  /** Room for the most containers and the most streams. */
  static final int MAX_LENGTH = 1 << 24;

  /** A stream; its order is {@link KeyOrder#name}, or empty for the binary order. */
  record Stream(boolean holdsBytes, String order, Extent index) {}

  static Footer read(ByteSource in) {
    long[] rows = new IntegerDecoder().read(in, in.readCount(Limits.CONTAINERS));
    for (long count : rows) {
      in.require(count > 0 && count <= Limits.CONTAINER_ROWS, "a row count is out of range");
    }
    Extent schema = Extent.read(in);
    Map<StreamId, Stream> streams = new LinkedHashMap<>();
    for (int left = in.readCount(in.remaining()); left > 0; left--) {
      StreamId id = new StreamId(in.readCount(Integer.MAX_VALUE), in.readCount(Integer.MAX_VALUE));
      streams.put(id, new Stream(in.readCount(1) == 1, in.readString(), Extent.read(in)));
    }
    return new Footer(rows, schema, streams);
  }

  byte[] encode() {
    ByteSink out = new ByteSink();
    out.writeUnsigned(rows.length);
    IntegerEncoder.write(rows, out);
    schema.write(out);
    out.writeUnsigned(streams.size());
    streams.forEach(
        (id, stream) -> {
          out.writeUnsigned(id.field());
          out.writeUnsigned(id.part());
          out.writeByte(stream.holdsBytes() ? 1 : 0);
          out.writeString(stream.order());
          stream.index().write(out);
        });
    return out.toArray();
  }
}
