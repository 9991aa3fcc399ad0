package org.sparkmolap.read.filter;

import java.io.IOException;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.PeekableIntIterator;
import org.sparkmolap.format.Limits;
import org.sparkmolap.format.file.ContainerCursor;
import org.sparkmolap.format.vector.StoredVector;

/**
 * The rows of the current container that have passed every test so far.
 *
 * <p>A test fills in {@link #verdicts}, and the rows are then thinned out in a second pass. Neither
 * loop has a branch to mispredict, and the compiler turns the first into vector instructions.
 */
public final class PassingRows {
  private static final int[] ALL_ROWS = IntStream.range(0, Limits.CONTAINER_ROWS).toArray();

  private final ContainerCursor container;
  private int[] rows = {};
  private long[] verdicts = {};
  private int count;

  /** For the branches of an OR. */
  private @Nullable PassingRows trial;

  public PassingRows(ContainerCursor container) {
    this.container = container;
  }

  /** 1 or 0: the sign of the difference, corrected for overflow. */
  static long isLess(long left, long right) {
    long difference = left - right;
    return (difference ^ ((left ^ right) & (difference ^ left))) >>> 63;
  }

  /**
   * Starts with those rows of the container that are not hidden.
   *
   * @param hidden positions in the file; it is advanced past this container's
   * @param first the position of the container's first row
   */
  public void reset(PeekableIntIterator hidden, long first) {
    int total = container.rows();
    makeRoom(total);
    count = 0;
    hidden.advanceIfNeeded((int) first);
    for (int from = 0; from < total; ) {
      int to =
          hidden.hasNext() && hidden.peekNext() < first + total
              ? (int) (hidden.next() - first)
              : total;
      System.arraycopy(ALL_ROWS, from, rows, count, to - from);
      count += to - from;
      from = to + 1;
    }
  }

  /** Where in the container a survivor lies. */
  public int row(int survivor) {
    return rows[survivor];
  }

  public int count() {
    return count;
  }

  /** Decodes a column for the survivors alone. */
  public StoredVector read(int slot) throws IOException {
    return container.read(slot, rows, count);
  }

  /** Where a test puts, for each survivor, 1 if it passes and else 0. */
  long[] verdicts() {
    return verdicts;
  }

  /** Turns the verdict to 0 for those that are NULL in a vector that was just read. */
  void failNulls(StoredVector vector) {
    boolean[] nulls = vector.nulls();
    for (int i = 0; nulls != null && i < count; i++) {
      verdicts[i] &= nulls[i] ? 0 : 1;
    }
  }

  void keepPassing() {
    int kept = 0;
    for (int i = 0; i < count; i++) {
      rows[kept] = rows[i];
      kept += (int) verdicts[i];
    }
    count = kept;
  }

  void dropAll() {
    count = 0;
  }

  void keepPassingAny(Iterable<Condition> conditions) throws IOException {
    trial = trial != null ? trial : new PassingRows(container);
    byte[] passed = new byte[container.rows()];
    for (Condition condition : conditions) {
      trial.start(rows, count);
      condition.filter(trial);
      for (int i = 0; i < trial.count; i++) {
        passed[trial.rows[i]] = 1;
      }
    }
    for (int i = 0; i < count; i++) {
      verdicts[i] = passed[rows[i]];
    }
    keepPassing();
  }

  private void start(int[] newRows, int newCount) {
    makeRoom(newCount);
    count = newCount;
    System.arraycopy(newRows, 0, rows, 0, count);
  }

  private void makeRoom(int size) {
    if (rows.length < size) {
      rows = new int[size + size / 8];
      verdicts = new long[rows.length];
    }
  }
}
