package org.sparkmolap.format.file;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.Future;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.format.Envelope;
import org.sparkmolap.format.UnreadableFileException;
import org.sparkmolap.format.encoding.ByteSource;
import org.sparkmolap.store.Requests;
import org.sparkmolap.store.StoreClient;

/**
 * The bytes of a data file, checked and cached. The file is opened only if the cache lacks some.
 */
public final class FileInput implements Closeable {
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

  /** Reading so much takes an object store no longer than a second request would. */
  private static final int SMALL_FILE_BYTES = 2 << 20;

  private static final int MOST_TAIL_BYTES = 16 << 20;

  private final StoreClient store;
  private final StoredBytes stored;
  private final String name;
  private final long length;
  private final @Nullable BlockCache cache;
  private final Tuning tuning;

  /** The end of the file, with {@link ByteSource#PADDING}. */
  private byte[] tail = new byte[ByteSource.PADDING];

  private long tailStart;
  private final int wantedTail;
  private @Nullable Future<List<byte[]>> requestedTail;

  /** What {@link ReadAhead} has brought for the current containers. */
  private NavigableMap<Long, byte[]> window = new TreeMap<>();

  private long bytesFromFile;
  private long bytesFromCache;

  /**
   * Takes a file that had this length when it was written. A remote store is asked for its end at
   * once.
   *
   * @param tailBytes so many at its end hold the indexes and the footer; 0 if that is not known
   */
  public FileInput(
      StoreClient store, Path path, long length, int tailBytes, @Nullable BlockCache cache) {
    this.store = store;
    this.stored = new StoredBytes(store, path, length);
    this.name = path.toString();
    this.length = length;
    this.cache = cache;
    this.tuning = store.isRemote() ? Tuning.REMOTE : Tuning.LOCAL;
    this.tailStart = length;
    this.wantedTail =
        store.isRemote() ? firstRead(length, tailBytes) : (int) Math.min(length, tuning.tail());
    if (store.isRemote() && length > 0) {
      byte[] cached = cache == null ? null : cache.get(tailKey());
      if (cached == null) {
        requestedTail = stored.request(List.of(new Range(length - wantedTail, length)));
      } else {
        useTail(cached);
        bytesFromCache += length - tailStart;
      }
    }
  }

  /** How many bytes the first request for such a file takes from a remote store. */
  public static int firstRead(long length, int tailBytes) {
    return (int)
        (length <= SMALL_FILE_BYTES
            ? length
            : Math.min(
                length,
                tailBytes > 0 ? Math.min(tailBytes, MOST_TAIL_BYTES) : Tuning.REMOTE.tail()));
  }

  long length() {
    return length;
  }

  long lengthOnStorage() throws IOException {
    return stored.lengthOnStorage();
  }

  long bytesFromFile() {
    return bytesFromFile;
  }

  long bytesFromCache() {
    return bytesFromCache;
  }

  /** The footer, from the envelope that ends the file. */
  Footer readFooter() throws IOException {
    if (length - Integer.BYTES < Footer.HEADER_BYTES) {
      throw corrupt("it is too short");
    }
    return store.isRemote() ? readRemoteFooter() : readLocalFooter();
  }

  private Footer readLocalFooter() throws IOException {
    byte[] payload = cache == null ? null : cache.get(tailKey());
    if (payload != null) {
      bytesFromCache += payload.length;
    } else {
      readTail(wantedTail);
      payload = footerPayload();
      offer(tailKey(), payload);
    }
    return Footer.read(ByteSource.copyOf(payload, name));
  }

  /** The indexes come and are cached with it, since each would take a request of its own. */
  private Footer readRemoteFooter() throws IOException {
    if (requestedTail != null) {
      useTail(Requests.await(requestedTail).get(0));
      requestedTail = null;
      bytesFromFile += wantedTail;
    }
    Footer footer = Footer.read(ByteSource.copyOf(footerPayload(), name));
    long indexes =
        footer.streams().values().stream()
            .mapToLong(stream -> stream.index().offset())
            .min()
            .orElse(length);
    if (indexes >= 0 && indexes < tailStart && length - indexes <= MOST_TAIL_BYTES) {
      readTail((int) (length - indexes));
    }
    offer(tailKey(), tail);
    return footer;
  }

  private byte[] footerPayload() throws IOException {
    long end = length - Integer.BYTES;
    int footerLength = readInt(end);
    if (footerLength < 0 || footerLength > Math.min(Footer.MAX_LENGTH, end - Footer.HEADER_BYTES)) {
      throw corrupt("its footer's length is out of range");
    }
    return Envelope.unwrap(readBytes(end - footerLength, footerLength), name);
  }

  private void readTail(int count) throws IOException {
    byte[] bytes = new byte[count + ByteSource.PADDING];
    readFully(length - count, bytes, count);
    useTail(bytes);
  }

  private void useTail(byte[] padded) {
    tail = padded;
    tailStart = length - (padded.length - ByteSource.PADDING);
  }

  private void offer(BlockCache.Key key, byte[] bytes) {
    if (cache != null && cache.admits(bytes.length)) {
      cache.put(key, bytes);
    }
  }

  /** Whether an extent takes no request. */
  boolean holds(Extent extent) {
    return extent.offset() >= tailStart || (cache != null && cache.get(key(extent)) != null);
  }

  Future<List<byte[]>> request(List<Range> ranges) {
    ranges.forEach(range -> bytesFromFile += range.length());
    return stored.request(ranges);
  }

  /** Serves the next extents from these padded arrays, each under the offset at which it starts. */
  void use(NavigableMap<Long, byte[]> ranges) {
    window = ranges;
  }

  int readInt(long offset) throws IOException {
    byte[] bytes = readBytes(offset, Integer.BYTES);
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).getInt();
  }

  /** Reads and checks an extent on its own. */
  ByteSource read(Extent extent) throws IOException {
    ByteSource cached = atHand(extent);
    if (cached != null) {
      return cached;
    }
    requireWithin(extent);
    byte[] bytes = new byte[extent.length() + ByteSource.PADDING];
    readFully(extent.offset(), bytes, extent.length());
    return check(extent, bytes, 0);
  }

  /** The checked bytes of an extent, if they are in the cache or have been read ahead. */
  @Nullable ByteSource atHand(Extent extent) {
    byte[] bytes = cache == null ? null : cache.get(key(extent));
    if (bytes != null && bytes.length == extent.length() + ByteSource.PADDING) {
      bytesFromCache += extent.length();
      return new ByteSource(bytes, 0, extent.length(), name);
    }
    if (!store.isRemote()) {
      return null;
    }
    requireWithin(extent);
    if (extent.length() == 0 || extent.offset() >= tailStart) {
      return checked(extent, tail, (int) Math.max(0, extent.offset() - tailStart));
    }
    Map.Entry<Long, byte[]> range = window.floorEntry(extent.offset());
    return range != null
            && extent.end() <= range.getKey() + range.getValue().length - ByteSource.PADDING
        ? check(extent, range.getValue(), (int) (extent.offset() - range.getKey()))
        : null;
  }

  /** Checks an extent that was read into a padded buffer, and offers it to the cache. */
  ByteSource check(Extent extent, byte[] buffer, int at) {
    ByteSource checked = checked(extent, buffer, at);
    if (cache != null && cache.admits(extent.length())) {
      cache.put(
          key(extent), Arrays.copyOfRange(buffer, at, at + extent.length() + ByteSource.PADDING));
    }
    return checked;
  }

  private ByteSource checked(Extent extent, byte[] buffer, int at) {
    if (Envelope.checksum(buffer, at, extent.length()) != extent.checksum()) {
      throw corrupt("the checksum of the block at byte " + extent.offset() + " does not match");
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
    if (offset >= tailStart) {
      System.arraycopy(tail, (int) (offset - tailStart), buffer, 0, count);
      return;
    }
    stored.readFully(offset, buffer, count);
    bytesFromFile += count;
  }

  UnreadableFileException corrupt(String detail) {
    return UnreadableFileException.corrupt(name, detail);
  }

  @Override
  public void close() throws IOException {
    stored.close();
  }

  private byte[] readBytes(long offset, int count) throws IOException {
    byte[] bytes = new byte[count];
    readFully(offset, bytes, count);
    return bytes;
  }

  private BlockCache.Key key(Extent extent) {
    return new BlockCache.Key(
        store.credentials(), name, length, extent.offset(), extent.checksum());
  }

  private BlockCache.Key tailKey() {
    return new BlockCache.Key(store.credentials(), name, length, -1, 0);
  }
}
