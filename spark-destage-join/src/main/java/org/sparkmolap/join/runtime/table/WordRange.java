package org.sparkmolap.join.runtime.table;

/** The count and the bounds of the words in a table. */
public final class WordRange {
  private long count;
  private long least = Long.MAX_VALUE;
  private long greatest = Long.MIN_VALUE;

  public void include(long word) {
    count++;
    least = Math.min(least, word);
    greatest = Math.max(greatest, word);
  }

  public long count() {
    return count;
  }

  public long least() {
    return least;
  }

  /** The distance between the bounds; negative if it overflows. */
  public long span() {
    return greatest - least;
  }
}
