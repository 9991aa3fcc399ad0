package org.sparkmolap.write;

import java.util.Arrays;
import java.util.Iterator;
import java.util.NoSuchElementException;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.unsafe.Platform;

/**
 * Rows laid end to end in a byte array, each after its length. Shuffling such batches costs far
 * less than shuffling rows, and works with any serializer.
 *
 * <p>A <em>tagged</em> row has its sort key and its arrival number after its last byte. They count
 * in its size, so Spark's sorter carries them along, and no field sees them.
 */
final class RowBuffer {
  private static final int TAG_BYTES = 2 * Long.BYTES;
  private static final int MAX_BYTES = Integer.MAX_VALUE - 16;

  private byte[] bytes = new byte[0];
  private int size;

  static long key(UnsafeRow tagged) {
    return Platform.getLong(tagged.getBaseObject(), end(tagged) - TAG_BYTES);
  }

  static long arrival(UnsafeRow tagged) {
    return arrival(tagged.getBaseObject(), end(tagged));
  }

  /** The arrival number of the tagged row that ends at an address. */
  static long arrival(Object base, long end) {
    return Platform.getLong(base, end - Long.BYTES);
  }

  /** The arrival number of a partition's first row. Numbers that overlap only cost compression. */
  static long firstArrival(int partition) {
    return (partition & 0x1FFFFL) << 29;
  }

  /** The rows of a batch, all through one reused object. */
  static Iterator<UnsafeRow> rows(byte[] batch, int fields) {
    UnsafeRow row = new UnsafeRow(fields);
    return new Iterator<>() {
      private int offset;

      @Override
      public boolean hasNext() {
        return offset < batch.length;
      }

      @Override
      public UnsafeRow next() {
        if (!hasNext()) {
          throw new NoSuchElementException();
        }
        point(row, batch, offset);
        offset += Long.BYTES + row.getSizeInBytes();
        return row;
      }
    };
  }

  /** The bytes in use, which is also the offset of the next row. */
  int size() {
    return size;
  }

  void add(UnsafeRow row) {
    copy(row, row.getSizeInBytes());
  }

  void addTagged(UnsafeRow row, long key, long arrival) {
    copy(row, row.getSizeInBytes() + TAG_BYTES);
    Platform.putLong(bytes, address(size - TAG_BYTES), key);
    Platform.putLong(bytes, address(size - Long.BYTES), arrival);
  }

  /** Points {@code row} at the row at an offset, until this buffer next changes. */
  UnsafeRow read(int offset, UnsafeRow row) {
    point(row, bytes, offset);
    return row;
  }

  /** Drops the rows before an offset, and moves the rest to the front. */
  void dropBefore(int offset) {
    System.arraycopy(bytes, offset, bytes, 0, size - offset);
    size -= offset;
  }

  /** Takes out all rows as a batch. */
  byte[] drain() {
    byte[] batch = Arrays.copyOf(bytes, size);
    if (size > 2 * Batches.BYTES) {
      // A task may have thousands of buffers, and each may meet one huge row.
      bytes = new byte[0];
    }
    size = 0;
    return batch;
  }

  private void copy(UnsafeRow row, int length) {
    int needed = Math.addExact(size, Long.BYTES + length);
    if (needed > bytes.length) {
      bytes = Arrays.copyOf(bytes, (int) Math.max(needed, Math.min(MAX_BYTES, size * 3L / 2)));
    }
    Platform.putLong(bytes, address(size), length);
    row.writeToMemory(bytes, address(size + Long.BYTES));
    size = needed;
  }

  private static void point(UnsafeRow row, byte[] bytes, int offset) {
    int length = (int) Platform.getLong(bytes, address(offset));
    row.pointTo(bytes, address(offset + Long.BYTES), length);
  }

  private static long address(int offset) {
    return (long) Platform.BYTE_ARRAY_OFFSET + offset;
  }

  private static long end(UnsafeRow row) {
    return row.getBaseOffset() + row.getSizeInBytes();
  }
}
