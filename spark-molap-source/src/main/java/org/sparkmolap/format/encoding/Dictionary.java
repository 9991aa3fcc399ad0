package org.sparkmolap.format.encoding;

/** A block's values, as entries and a code for each value that says which entry it is. */
public sealed interface Dictionary permits IntegerDictionary, BytesDictionary {
  int size();

  long[] codes();

  /** Writes all of the values' encoding that comes before the sequence of codes. */
  void writeEntries(ByteSink out);
}
