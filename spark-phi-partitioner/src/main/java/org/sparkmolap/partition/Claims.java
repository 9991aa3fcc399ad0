package org.sparkmolap.partition;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.locks.LockSupport;

/** Records which container has each chunk, and keeps two threads from packing the same one. */
final class Claims {
  private static final int FREE = 0;
  private static final int LOCKED = -1;

  private final boolean locksChunks;

  /** For each chunk: FREE, LOCKED, or one more than the address of its container's origin. */
  private final AtomicIntegerArray owners;

  private final AtomicIntegerArray columns;

  Claims(int chunks, int columns, Sweep.Locks locks) {
    this.locksChunks = locks == Sweep.Locks.CHUNK;
    this.owners = new AtomicIntegerArray(chunks);
    this.columns = new AtomicIntegerArray(locksChunks ? 0 : columns);
  }

  /** Waits for the columns, if columns are what is locked. Sorts the array. */
  void lockColumns(int[] numbers, int count) {
    if (locksChunks) {
      return;
    }
    // Every thread locks in rising order, so no two wait for each other.
    Arrays.sort(numbers, 0, count);
    for (int i = 0; i < count; i++) {
      while (!columns.compareAndSet(numbers[i], FREE, LOCKED)) {
        pause();
      }
    }
  }

  void unlockColumns(int[] numbers, int count) {
    for (int i = 0; !locksChunks && i < count; i++) {
      columns.setRelease(numbers[i], FREE);
    }
  }

  /** Reserves a chunk unless it is packed, or another thread is considering it. */
  boolean tryReserve(int chunk) {
    return locksChunks ? owners.compareAndSet(chunk, FREE, LOCKED) : owners.getPlain(chunk) == FREE;
  }

  /**
   * Reserves a chunk unless it is packed. This is the chunk's last chance, so it waits to learn
   * whether another thread gives it back.
   */
  boolean reserveOrigin(int chunk) {
    while (owners.get(chunk) <= FREE) {
      if (tryReserve(chunk)) {
        return true;
      }
      pause();
    }
    return false;
  }

  void giveBack(int chunk) {
    owners.setRelease(chunk, FREE);
  }

  void assign(int chunk, int origin) {
    owners.setRelease(chunk, origin + 1);
  }

  /** Each chunk's container, numbered in the order of the origins. Call when all threads ended. */
  int[] containers() {
    int[] containers = new int[owners.length()];
    int count = 0;
    for (int chunk = 0; chunk < containers.length; chunk++) {
      if (owners.getPlain(chunk) == chunk + 1) {
        containers[chunk] = count++;
      }
    }
    for (int chunk = 0; chunk < containers.length; chunk++) {
      containers[chunk] = containers[owners.getPlain(chunk) - 1];
    }
    return containers;
  }

  /** Threads wait only where they meet, and the holder may need this core to finish. */
  private static void pause() {
    LockSupport.parkNanos(1000);
  }
}
