package org.sparkmolap.format.file;

import static java.util.Objects.requireNonNull;

import java.io.Closeable;
import java.io.EOFException;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileRange;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.StreamCapabilities;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.format.UnreadableFileException;
import org.sparkmolap.format.encoding.ByteSource;
import org.sparkmolap.store.Credentials;
import org.sparkmolap.store.Requests;
import org.sparkmolap.store.StoreClient;

/** Reads ranges of a data file from its store, and says in its errors what went wrong. */
final class StoredBytes implements Closeable {
  private record Wanted(Credentials reader, Path file, List<Range> ranges) {}

  private static final Map<Wanted, Future<List<byte[]>>> UNDER_WAY = new ConcurrentHashMap<>();

  private final StoreClient store;
  private final Path path;
  private final long length;
  private @Nullable FSDataInputStream in;

  StoredBytes(StoreClient store, Path path, long length) {
    this.store = store;
    this.path = path;
    this.length = length;
  }

  long lengthOnStorage() throws IOException {
    return store.rawFileSystem().getFileStatus(path).getLen();
  }

  void readFully(long offset, byte[] buffer, int count) throws IOException {
    try {
      if (in == null) {
        in = store.open(path, length);
      }
      in.readFully(offset, buffer, 0, count);
    } catch (IOException e) {
      throw explained(e);
    }
  }

  /**
   * Starts to read ranges side by side, each into an array with {@link ByteSource#PADDING}. Others
   * who want the same meanwhile, as in a join of a table with itself, share the arrays.
   */
  Future<List<byte[]>> request(List<Range> ranges) {
    Wanted wanted = new Wanted(store.credentials(), path, ranges);
    return UNDER_WAY.computeIfAbsent(
        wanted,
        first ->
            Requests.start(
                () -> {
                  try {
                    return read(ranges);
                  } finally {
                    UNDER_WAY.remove(wanted);
                  }
                }));
  }

  private List<byte[]> read(List<Range> ranges) throws IOException {
    try (FSDataInputStream stream = store.open(path, length)) {
      return ranges.size() > 1 && stream.hasCapability(StreamCapabilities.VECTOREDIO)
          ? readVectored(stream, ranges)
          : Requests.all(store, ranges, range -> read(stream, range));
    } catch (UncheckedIOException e) {
      throw explained(requireNonNull(e.getCause()));
    } catch (IOException e) {
      throw explained(e);
    }
  }

  @Override
  public void close() throws IOException {
    if (in != null) {
      in.close();
    }
  }

  private static List<byte[]> readVectored(FSDataInputStream stream, List<Range> ranges)
      throws IOException {
    List<FileRange> requests =
        ranges.stream()
            .map(range -> FileRange.createFileRange(range.start(), range.length()))
            .toList();
    stream.readVectored(
        requests, size -> ByteBuffer.allocate(size + ByteSource.PADDING).limit(size));
    List<byte[]> arrays = new ArrayList<>();
    for (FileRange request : requests) {
      try {
        arrays.add(padded(Requests.await(request.getData())));
      } catch (IOException e) {
        // S3A tries again after a broken connection only in an ordinary read.
        arrays.add(read(stream, ranges.get(arrays.size())));
      }
    }
    return arrays;
  }

  /** The connector may hand back a part of a larger buffer. */
  @SuppressWarnings("ByteBufferBackingArray") // Offset and position are looked at.
  private static byte[] padded(ByteBuffer buffer) {
    int size = buffer.remaining();
    if (buffer.hasArray()
        && buffer.arrayOffset() + buffer.position() == 0
        && buffer.array().length >= size + ByteSource.PADDING) {
      return buffer.array();
    }
    byte[] copy = new byte[size + ByteSource.PADDING];
    buffer.get(copy, 0, size);
    return copy;
  }

  private static byte[] read(FSDataInputStream stream, Range range) {
    byte[] bytes = new byte[range.length() + ByteSource.PADDING];
    try {
      stream.readFully(range.start(), bytes, 0, range.length());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes;
  }

  private IOException explained(IOException e) {
    if (e instanceof EOFException) {
      throw UnreadableFileException.corrupt(
          path.toString(), "it is shorter than the " + length + " bytes that were written");
    }
    if (e instanceof FileNotFoundException) {
      return (IOException)
          new FileNotFoundException(
                  "Cannot read "
                      + path
                      + ": it does not exist. If its snapshot has expired, read a newer one.")
              .initCause(e);
    }
    return new IOException("Cannot read " + path + ": " + e, e);
  }
}
