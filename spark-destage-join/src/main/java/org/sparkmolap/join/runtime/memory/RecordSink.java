package org.sparkmolap.join.runtime.memory;

import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.jspecify.annotations.Nullable;

/** Takes copies of rows. */
public interface RecordSink {
  void append(long word, int flags, @Nullable Object rowBase, long rowAt, int rowBytes);

  default void append(long word, int flags, UnsafeRow row) {
    append(word, flags, row.getBaseObject(), row.getBaseOffset(), row.getSizeInBytes());
  }

  /** Takes a copy of the stored record at this address. */
  default void appendRecord(@Nullable Object base, long at) {
    append(
        Records.word(base, at),
        Records.flags(base, at),
        base,
        at + Records.HEADER_BYTES,
        Records.rowBytes(base, at));
  }
}
