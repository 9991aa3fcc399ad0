package org.sparkmolap.write;

import java.io.IOException;
import java.util.Arrays;
import java.util.stream.LongStream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.sparkmolap.format.Limits;
import org.sparkmolap.partition.Regions;

/**
 * Cuts sorted, tagged rows into containers. It looks one container ahead, and cuts at the strongest
 * border between chunks that leaves the container at least a third full. A container that is a
 * whole box of the grid is skipped by many more slices than one that spills over the box's wall.
 */
final class ContainerCutter {
  /**
   * Narrow rows reach this before the size. More would make scans no faster, and slices coarser.
   */
  static final int MAX_ROWS = Limits.CONTAINER_ROWS / 4;

  private static final int MAX_PENDING_BYTES = 12 << 20;

  /** A container of less than this part of the full size is not worth its overhead. */
  private static final int TINY = 32;

  private static final int INDEX_BITS = Integer.numberOfTrailingZeros(MAX_ROWS);

  private final RowKeys rowKeys;
  private final RollingFiles files;
  private final long containerBytes;
  private final boolean restoresArrivalOrder;
  private final RowBuffer pending = new RowBuffer();
  private final UnsafeRow cursor;
  private long[] keys = new long[1024];
  private int[] offsets = new int[1024];
  private int count;

  /** The size in memory of rows that fill a container, as learnt from the latest containers. */
  private long fullBytes;

  private double bytesIn;
  private double bytesOut;

  ContainerCutter(WriteSpec spec, RowKeys rowKeys, RollingFiles files) {
    this.rowKeys = rowKeys;
    this.files = files;
    this.containerBytes = spec.containerBytes();
    this.restoresArrivalOrder = spec.sortColumns().isEmpty();
    this.cursor = new UnsafeRow(spec.rowFields());
    this.fullBytes = Math.min(containerBytes, MAX_PENDING_BYTES);
  }

  void add(UnsafeRow tagged) throws IOException {
    long key = RowBuffer.key(tagged);
    if (count > 0 && !rowKeys.sameGroup(keys[count - 1], key)) {
      if (rowKeys.bucket(keys[0]) != rowKeys.bucket(key) || !isTiny()) {
        emit(count);
      }
    }
    if (count == keys.length) {
      keys = Arrays.copyOf(keys, 2 * count);
      offsets = Arrays.copyOf(offsets, 2 * count);
    }
    keys[count] = key;
    offsets[count++] = pending.size();
    pending.add(tagged);
    if (bytesOut == 0 && isOverfull()) {
      learn(pending.size(), files.measure(rows(Math.min(count, MAX_ROWS))));
    }
    while (isOverfull()) {
      // Tiny groups at the front differ in higher bits, so they never join a full container.
      int from =
          rowKeys.sameGroup(keys[0], keys[count - 1]) ? Math.max(1, count / 3) : startOfLastGroup();
      emit(Regions.bestCut(keys, from, count - 1));
    }
  }

  void finish() throws IOException {
    if (count > 0) {
      emit(count);
    }
  }

  private boolean isOverfull() {
    return count > MAX_ROWS || (count > 1 && pending.size() > fullBytes);
  }

  private boolean isTiny() {
    return pending.size() < fullBytes / TINY && count < MAX_ROWS / TINY;
  }

  private int startOfLastGroup() {
    int start = count - 1;
    while (rowKeys.sameGroup(keys[start - 1], keys[start])) {
      start--;
    }
    return start;
  }

  private void emit(int rows) throws IOException {
    int bytes = rows == count ? pending.size() : offsets[rows];
    long stored = files.write(rowKeys.bucket(keys[0]), rows(rows));
    learn(bytes, stored);
    pending.dropBefore(bytes);
    count -= rows;
    System.arraycopy(keys, rows, keys, 0, count);
    for (int row = 0; row < count; row++) {
      offsets[row] = offsets[rows + row] - bytes;
    }
  }

  private void learn(long inMemory, long stored) {
    bytesIn = bytesIn / 2 + (double) inMemory;
    bytesOut = bytesOut / 2 + (double) Math.max(1, stored);
    // Overhead can outweigh the rows of a very small container; fewer rows would not mend that.
    double ratio = Math.max(1, bytesIn / bytesOut);
    fullBytes = Math.min(MAX_PENDING_BYTES, (long) ((double) containerBytes * ratio));
  }

  /**
   * The first pending rows, each group's in their order of arrival. Skipping does not look inside a
   * container, and that order keeps the runs and small steps of keys, which compress well.
   */
  private Iterable<InternalRow> rows(int rows) {
    long[] order = new long[rows];
    for (int row = 0; row < rows; row++) {
      order[row] = (RowBuffer.arrival(pending.read(offsets[row], cursor)) << INDEX_BITS) | row;
    }
    for (int start = 0, end = 1; restoresArrivalOrder && start < rows; end++) {
      if (end == rows || !rowKeys.sameGroup(keys[start], keys[end])) {
        Arrays.sort(order, start, end);
        start = end;
      }
    }
    return () ->
        LongStream.of(order)
            .<InternalRow>mapToObj(
                entry -> pending.read(offsets[(int) entry & (MAX_ROWS - 1)], cursor))
            .iterator();
  }
}
