package org.sparkmolap.format.file;

import java.util.Iterator;
import java.util.LinkedHashMap;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.store.Credentials;

/**
 * Keeps the most recently used blocks of containers, still encoded and already checked. Data files
 * never change and no name is used twice, so an entry is never stale.
 */
public final class BlockCache {
  /** What the map's entry, the key and the array's header take. */
  private static final int ENTRY_BYTES = 160;

  private static final BlockCache SHARED = new BlockCache(0);

  /** A block is served only to those who read with the credentials that fetched it. */
  record Key(Credentials reader, String file, long fileLength, long offset, int checksum) {}

  private final LinkedHashMap<Key, byte[]> blocks = new LinkedHashMap<>(64, 0.75f, true);
  private long capacity;
  private long bytes;

  BlockCache(long capacity) {
    this.capacity = capacity;
  }

  /**
   * This JVM's cache, set to hold at most so many bytes. With 0 it is emptied, and null returned.
   */
  public static @Nullable BlockCache shared(long capacity) {
    SHARED.resize(capacity);
    return capacity == 0 ? null : SHARED;
  }

  /** The memory that the entries take. */
  public synchronized long bytes() {
    return bytes;
  }

  synchronized byte @Nullable [] get(Key key) {
    return blocks.get(key);
  }

  /** Whether a block is small enough that keeping it leaves room for others. */
  synchronized boolean admits(int length) {
    return length + (long) ENTRY_BYTES <= capacity / 4;
  }

  synchronized void put(Key key, byte[] block) {
    if (blocks.putIfAbsent(key, block) == null) {
      bytes += block.length + ENTRY_BYTES;
      resize(capacity);
    }
  }

  private synchronized void resize(long newCapacity) {
    capacity = newCapacity;
    for (Iterator<byte[]> oldest = blocks.values().iterator(); bytes > capacity; oldest.remove()) {
      bytes -= oldest.next().length + ENTRY_BYTES;
    }
  }
}
