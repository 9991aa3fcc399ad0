package org.sparkmolap.format.file;

import java.io.Closeable;
import java.io.EOFException;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.ChecksumFileSystem;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.format.Envelope;
import org.sparkmolap.format.UnreadableFileException;
import org.sparkmolap.format.encoding.ByteSource;

/**
 * The bytes of a data file, checked and cached. The file is opened only if the cache lacks some.
 */
final class FileInput implements Closeable {
  /**
   * How to trade bytes for round trips.
   *
   * @param tail what is read of the end at once, in the hope that it holds the footer and indexes
   * @param gap the most unwanted bytes to read rather than start another read
   * @param window the most to read ahead
   */
  private record Tuning(int tail, int gap, int window) {
    static final Tuning LOCAL = new Tuning(2 << 10, 2 << 10, 128 << 10);
    static final Tuning REMOTE = new Tuning(256 << 10, 256 << 10, 8 << 20);
  }

  private final FileSystem fileSystem;
  private final Path path;
  private final String name;
  private final long length;
  private final @Nullable BlockCache cache;
  private final Tuning tuning;
  private @Nullable FSDataInputStream in;
  private byte[] tail = {};
  private long bytesFromFile;
  private long bytesFromCache;

  FileInput(Configuration conf, Path path, long length, @Nullable BlockCache cache)
      throws IOException {
    FileSystem named = path.getFileSystem(conf);
    // Every byte has a checksum of ours, so Hadoop's .crc files would only cost time.
    this.fileSystem =
        named instanceof ChecksumFileSystem summed ? summed.getRawFileSystem() : named;
    this.path = path;
    this.name = path.toString();
    this.length = length;
    this.cache = cache;
    this.tuning = "file".equals(named.getUri().getScheme()) ? Tuning.LOCAL : Tuning.REMOTE;
  }

  long length() {
    return length;
  }

  long lengthOnStorage() throws IOException {
    return fileSystem.getFileStatus(path).getLen();
  }

  long bytesFromFile() {
    return bytesFromFile;
  }

  long bytesFromCache() {
    return bytesFromCache;
  }

  /** The payload of the envelope that ends the file. */
  ByteSource readFooter() throws IOException {
    BlockCache.Key key = new BlockCache.Key(name, length, length, 0);
    byte[] payload = cache == null ? null : cache.get(key);
    if (payload != null) {
      bytesFromCache += payload.length;
      return ByteSource.copyOf(payload, name);
    }
    long end = length - Integer.BYTES;
    if (end < Footer.HEADER_BYTES) {
      throw corrupt("it is too short");
    }
    tail = readBytes(Math.max(0, length - tuning.tail()), (int) Math.min(length, tuning.tail()));
    int footerLength = readInt(end);
    if (footerLength < 0 || footerLength > Math.min(Footer.MAX_LENGTH, end - Footer.HEADER_BYTES)) {
      throw corrupt("its footer's length is out of range");
    }
    payload = Envelope.unwrap(readBytes(end - footerLength, footerLength), name);
    if (cache != null && cache.admits(payload.length)) {
      cache.put(key, payload);
    }
    return ByteSource.copyOf(payload, name);
  }

  int readInt(long offset) throws IOException {
    byte[] bytes = readBytes(offset, Integer.BYTES);
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).getInt();
  }

  /** Reads and checks an extent on its own. */
  ByteSource read(Extent extent) throws IOException {
    ByteSource cached = cached(extent);
    if (cached != null) {
      return cached;
    }
    requireWithin(extent);
    byte[] bytes = new byte[extent.length() + ByteSource.PADDING];
    readFully(extent.offset(), bytes, extent.length());
    return check(extent, bytes, 0);
  }

  @Nullable ByteSource cached(Extent extent) {
    byte[] bytes = cache == null ? null : cache.get(key(extent));
    if (bytes == null || bytes.length != extent.length() + ByteSource.PADDING) {
      return null;
    }
    bytesFromCache += extent.length();
    return new ByteSource(bytes, 0, extent.length(), name);
  }

  /** Checks an extent that was read into a padded buffer, and offers it to the cache. */
  ByteSource check(Extent extent, byte[] buffer, int at) {
    if (Envelope.checksum(buffer, at, extent.length()) != extent.checksum()) {
      throw corrupt("the checksum of the block at byte " + extent.offset() + " does not match");
    }
    if (cache != null && cache.admits(extent.length())) {
      cache.put(
          key(extent), Arrays.copyOfRange(buffer, at, at + extent.length() + ByteSource.PADDING));
    }
    return new ByteSource(buffer, at, extent.length(), name);
  }

  void requireWithin(Extent extent) {
    if (extent.offset() < Footer.HEADER_BYTES || extent.offset() > length - extent.length()) {
      throw corrupt("a block lies outside it");
    }
  }

  /** Whether a read of a range should go on to take in an extent. */
  boolean readsTogether(long start, long end, Extent next) {
    return next.offset() >= end
        && next.offset() - end <= tuning.gap()
        && next.end() - start <= tuning.window();
  }

  void readFully(long offset, byte[] buffer, int count) throws IOException {
    long tailStart = length - tail.length;
    if (offset >= tailStart) {
      System.arraycopy(tail, (int) (offset - tailStart), buffer, 0, count);
      return;
    }
    try {
      if (in == null) {
        in = fileSystem.open(path);
      }
      in.readFully(offset, buffer, 0, count);
    } catch (EOFException e) {
      throw corrupt("it is shorter than the " + length + " bytes that were written");
    } catch (FileNotFoundException e) {
      throw (IOException)
          new FileNotFoundException(
                  "Cannot read "
                      + name
                      + ": it does not exist. If its snapshot has expired, read a newer one.")
              .initCause(e);
    } catch (IOException e) {
      throw new IOException("Cannot read " + name + ": " + e, e);
    }
    bytesFromFile += count;
  }

  UnreadableFileException corrupt(String detail) {
    return UnreadableFileException.corrupt(name, detail);
  }

  @Override
  public void close() throws IOException {
    if (in != null) {
      in.close();
    }
  }

  private byte[] readBytes(long offset, int count) throws IOException {
    byte[] bytes = new byte[count];
    readFully(offset, bytes, count);
    return bytes;
  }

  private BlockCache.Key key(Extent extent) {
    return new BlockCache.Key(name, length, extent.offset(), extent.checksum());
  }
}
