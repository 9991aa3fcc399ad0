package org.sparkmolap.format.file;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.sparkmolap.format.ColumnSummary;
import org.sparkmolap.format.Envelope;
import org.sparkmolap.format.encoding.BlockReader;
import org.sparkmolap.format.encoding.ByteSource;

/**
 * Checks a whole data file. It needs no schema, and so none of the classes of user-defined types:
 * the indexes say how many values each block holds.
 */
final class FileCheck {
  private FileCheck() {}

  static void run(DataFileReader file) throws IOException {
    FileInput input = file.input();
    if (input.lengthOnStorage() != input.length()) {
      throw input.corrupt("it is longer than the " + input.length() + " bytes that were written");
    }
    if (input.readInt(0) != Envelope.MAGIC || input.readInt(Integer.BYTES) != Footer.VERSION) {
      throw input.corrupt("its header is damaged");
    }
    long footerBytes = input.readInt(input.length() - Integer.BYTES) + (long) Integer.BYTES;
    long covered =
        Footer.HEADER_BYTES + footerBytes + input.read(file.footer().schema()).remaining();
    ContainerCursor cursor = new ContainerCursor(List.of());
    for (Map.Entry<StreamId, Footer.Stream> stream : file.footer().streams().entrySet()) {
      cursor.start(file, IntStream.range(0, file.containers()).toArray());
      covered += checkStream(cursor, stream.getKey(), stream.getValue());
    }
    if (covered != input.length()) {
      throw input.corrupt("some of its bytes are under no checksum");
    }
  }

  /** Returns the bytes of the stream's blocks and index. */
  private static long checkStream(ContainerCursor cursor, StreamId id, Footer.Stream stream)
      throws IOException {
    StreamIndex index = cursor.file().index(id, stream);
    StreamReader reader = new StreamReader(id, stream.holdsBytes(), cursor);
    BlockReader block = new BlockReader(stream.holdsBytes(), cursor.decoder());
    long bytes = stream.index().length();
    while (cursor.next()) {
      ByteSource in = reader.fetch(index);
      bytes += in.remaining();
      if (id.equals(StreamId.CELLS) && in.remaining() == 0) {
        continue;
      }
      // The index counts nothing for chunk offsets, of which there is one for each row.
      int count = id.equals(StreamId.CELLS) ? cursor.rows() : index.count(cursor.container());
      block.open(in, count);
      block.selectAll();
      in.require(in.remaining() == 0, "a block has bytes left over");
      ColumnSummary summary = index.summary(cursor.container(), count);
      in.require(summary.nulls() == block.nullCount(), "an index does not match its block");
    }
    return bytes;
  }
}
