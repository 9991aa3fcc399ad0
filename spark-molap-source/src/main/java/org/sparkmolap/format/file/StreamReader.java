package org.sparkmolap.format.file;

import java.io.IOException;
import org.sparkmolap.format.UnreadableFileException;
import org.sparkmolap.format.encoding.BlockReader;
import org.sparkmolap.format.encoding.ByteSource;

/**
 * Gets one stream's block of the cursor's container, from the cache or the file. A read of the file
 * also brings the stream's blocks of the next wanted containers, as far as they lie close together.
 */
final class StreamReader {
  private final StreamId id;
  private final boolean holdsBytes;
  private final ContainerCursor cursor;

  private byte[] window = {};
  private long windowFile = -1;
  private long windowStart;
  private long windowEnd;

  StreamReader(StreamId id, boolean holdsBytes, ContainerCursor cursor) {
    this.id = id;
    this.holdsBytes = holdsBytes;
    this.cursor = cursor;
  }

  /** A number that changes whenever the cursor moves. */
  long turn() {
    return cursor.turn();
  }

  /** Opens the block, or NULLs in its place if the file is older than the field. */
  void open(BlockReader block, int count) throws IOException {
    StreamIndex index = cursor.file().index(id, holdsBytes);
    if (index == null) {
      block.openNulls(count);
      return;
    }
    block.open(fetch(index), count);
  }

  /** The block's checked bytes, which are valid until the next call. */
  ByteSource fetch(StreamIndex index) throws IOException {
    FileInput input = cursor.file().input();
    Extent extent = index.block(cursor.container());
    ByteSource cached = input.atHand(extent);
    return cached != null ? cached : read(input, index, extent);
  }

  UnreadableFileException corrupt(String detail) {
    return cursor.file().input().corrupt(detail);
  }

  private ByteSource read(FileInput input, StreamIndex index, Extent extent) throws IOException {
    input.requireWithin(extent);
    if (windowFile != cursor.fileTurn()
        || extent.offset() < windowStart
        || extent.end() > windowEnd) {
      windowFile = cursor.fileTurn();
      windowStart = extent.offset();
      windowEnd = extent.end();
      for (int ahead = 1; ahead < cursor.containersLeft(); ahead++) {
        Extent next = index.block(cursor.container(ahead));
        input.requireWithin(next);
        if (!input.readsTogether(windowStart, windowEnd, next)) {
          break;
        }
        windowEnd = next.end();
      }
      int length = (int) (windowEnd - windowStart);
      if (window.length < length + ByteSource.PADDING) {
        window = new byte[length + length / 8 + ByteSource.PADDING];
      }
      input.readFully(windowStart, window, length);
    }
    return input.check(extent, window, (int) (extent.offset() - windowStart));
  }
}
