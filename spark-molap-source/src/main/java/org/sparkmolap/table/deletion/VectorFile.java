package org.sparkmolap.table.deletion;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.Path;
import org.roaringbitmap.RoaringBitmap;
import org.sparkmolap.format.Envelope;
import org.sparkmolap.format.UnreadableFileException;
import org.sparkmolap.store.Credentials;
import org.sparkmolap.store.StoreClient;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.storage.Location;
import org.sparkmolap.table.storage.Storage;

/** A file of deletion vectors, back to back. Each is a Roaring bitmap in an {@link Envelope}. */
public final class VectorFile {
  public static final String SUFFIX = ".deletes";

  private static final int CACHE_PERCENT = 2;

  private record Place(Credentials reader, Path file, long offset) {}

  /** Names are random and contents never change, so an entry is never stale. */
  private static final Cache<Place, RoaringBitmap> CACHE =
      CacheBuilder.newBuilder()
          .concurrencyLevel(1)
          .maximumWeight(Runtime.getRuntime().maxMemory() / 100 * CACHE_PERCENT)
          .<Place, RoaringBitmap>weigher((place, positions) -> 256 + 2 * positions.getSizeInBytes())
          .build();

  private VectorFile() {}

  /**
   * Writes a new file, and says where each bitmap lies. It holds one at a time, and a failure
   * leaves no file.
   */
  static List<DeletionVector> write(Location root, Iterable<RoaringBitmap> bitmaps) {
    String name = DataFile.FOLDER + Path.SEPARATOR + UUID.randomUUID() + SUFFIX;
    Path file = new Path(root.path(), name);
    List<DeletionVector> written = new ArrayList<>();
    long bytes = 0;
    boolean whole = false;
    try {
      try (OutputStream out = root.storage().client().create(file)) {
        for (RoaringBitmap positions : bitmaps) {
          byte[] stored = encode(positions);
          out.write(stored);
          written.add(
              new DeletionVector(name, 0, bytes, stored.length, positions.getLongCardinality()));
          bytes += stored.length;
        }
      }
      whole = true;
    } catch (IOException e) {
      throw Storage.failure("write", file, e);
    } finally {
      if (!whole) {
        root.storage().discard(List.of(file));
      }
    }
    long total = bytes;
    return written.stream()
        .map(one -> new DeletionVector(name, total, one.offset(), one.length(), one.rows()))
        .toList();
  }

  /** The caller must not change the result. */
  public static RoaringBitmap read(StoreClient store, Path root, DeletionVector vector)
      throws IOException {
    Place place = new Place(store.credentials(), vector.location(root), vector.offset());
    RoaringBitmap positions = CACHE.getIfPresent(place);
    if (positions == null) {
      positions = readFromStorage(store, root, vector);
      CACHE.put(place, positions);
    }
    return positions;
  }

  /** Past the cache, so the result is the caller's own. */
  static RoaringBitmap readFromStorage(StoreClient store, Path root, DeletionVector vector)
      throws IOException {
    Path file = vector.location(root);
    byte[] stored = new byte[vector.length()];
    try (FSDataInputStream in = store.open(file, vector.fileBytes())) {
      in.readFully(vector.offset(), stored);
    } catch (EOFException e) {
      throw cutShort(file);
    }
    return decode(stored, file);
  }

  /**
   * Checks every byte of a file that was written with this length.
   *
   * @throws UnreadableFileException if it is not as it was written
   */
  public static void verify(StoreClient store, Path file, long length) throws IOException {
    try (FSDataInputStream in = store.open(file, length)) {
      for (long at = 0; at < length; ) {
        byte[] head = new byte[Envelope.HEAD];
        in.readFully(at, head);
        long size = Envelope.storedLength(head);
        if (size > Math.min(length - at, Integer.MAX_VALUE)) {
          throw cutShort(file);
        }
        byte[] stored = new byte[(int) size];
        in.readFully(at, stored);
        decode(stored, file);
        at += size;
      }
    } catch (EOFException e) {
      throw cutShort(file);
    }
  }

  private static byte[] encode(RoaringBitmap positions) {
    positions.runOptimize();
    ByteBuffer payload = ByteBuffer.allocate(positions.serializedSizeInBytes());
    positions.serialize(payload);
    return Envelope.wrap(payload.array());
  }

  private static RoaringBitmap decode(byte[] stored, Path file) throws IOException {
    RoaringBitmap positions = new RoaringBitmap();
    positions.deserialize(ByteBuffer.wrap(Envelope.unwrap(stored, file.toString())));
    return positions;
  }

  private static UnreadableFileException cutShort(Path file) {
    return UnreadableFileException.corrupt(file.toString(), "it is cut short");
  }
}
