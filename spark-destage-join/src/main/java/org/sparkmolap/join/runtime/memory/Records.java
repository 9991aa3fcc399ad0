package org.sparkmolap.join.runtime.memory;

import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.unsafe.Platform;
import org.jspecify.annotations.Nullable;

/**
 * The layout of a stored row, the same in memory and on disk.
 *
 * <pre>
 * word (8 bytes) | link to the next record (4) | row length + flags (4) | the UnsafeRow
 * </pre>
 *
 * A row's length is a multiple of eight, which leaves three bits for the flags. The links chain the
 * records of one word, and the last of them has 0.
 */
public final class Records {
  public static final int HEADER_BYTES = 16;

  /** The row has met a partner. */
  public static final int MATCHED = 1;

  /** The key is NULL: the row matches nothing, and its word only spreads it over the packets. */
  public static final int KEYLESS = 2;

  /** The row has been copied out of its page, and this copy no longer counts. */
  public static final int MOVED = 4;

  private static final int LINK_AT = 8;
  private static final int LENGTH_AT = 12;
  private static final int FLAGS = 7;

  /** Up to this length a loop beats the call into the JVM's bulk copy. */
  private static final int SHORT_ROW_BYTES = 96;

  private Records() {}

  static void write(
      @Nullable Object base,
      long at,
      long word,
      int flags,
      @Nullable Object rowBase,
      long rowAt,
      int rowBytes) {
    Platform.putLong(base, at, word);
    Platform.putInt(base, at + LINK_AT, 0);
    Platform.putInt(base, at + LENGTH_AT, rowBytes | flags);
    long to = at + HEADER_BYTES;
    if (rowBytes > SHORT_ROW_BYTES) {
      Platform.copyMemory(rowBase, rowAt, base, to, rowBytes);
      return;
    }
    for (long i = 0; i < rowBytes; i += Long.BYTES) {
      Platform.putLong(base, to + i, Platform.getLong(rowBase, rowAt + i));
    }
  }

  public static long word(@Nullable Object base, long at) {
    return Platform.getLong(base, at);
  }

  /** The next record with the same word, or 0. */
  public static int link(@Nullable Object base, long at) {
    return Platform.getInt(base, at + LINK_AT);
  }

  public static void setLink(@Nullable Object base, long at, int link) {
    Platform.putInt(base, at + LINK_AT, link);
  }

  public static int flags(@Nullable Object base, long at) {
    return Platform.getInt(base, at + LENGTH_AT) & FLAGS;
  }

  public static void addFlag(@Nullable Object base, long at, int flag) {
    Platform.putInt(base, at + LENGTH_AT, Platform.getInt(base, at + LENGTH_AT) | flag);
  }

  static int rowBytes(@Nullable Object base, long at) {
    return Platform.getInt(base, at + LENGTH_AT) & ~FLAGS;
  }

  public static void point(UnsafeRow row, @Nullable Object base, long at) {
    row.pointTo(base, at + HEADER_BYTES, rowBytes(base, at));
  }
}
