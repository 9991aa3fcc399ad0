package org.sparkmolap.base.vector;

/**
 * Byte strings, as the entries of a dictionary and a code for each row. Two entries may be equal.
 */
public interface DictionaryColumn extends ArrayColumn {
  /** For each row its entry; 0 for NULL. */
  long[] codes();

  /** How many entries there are: at least one, and some may be used by no row of the batch. */
  int entries();

  byte[] data();

  /** Entry i lies in the data from {@code offsets[i]} to {@code offsets[i + 1]}. */
  int[] offsets();

  boolean isNullAt(int row);
}
