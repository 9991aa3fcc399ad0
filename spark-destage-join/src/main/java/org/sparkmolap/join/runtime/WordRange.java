package org.sparkmolap.join.runtime;

/** The count and the bounds of the words in a table. */
final class WordRange {
  private long count;
  private long least = Long.MAX_VALUE;
  private long greatest = Long.MIN_VALUE;

  void include(long word) {
    count++;
    least = Math.min(least, word);
    greatest = Math.max(greatest, word);
  }

  long count() {
    return count;
  }

  long least() {
    return least;
  }

  /** The distance between the bounds; negative if it overflows. */
  long span() {
    return greatest - least;
  }
}
