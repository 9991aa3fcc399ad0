package org.sparkmolap.join.runtime.memory;

import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.jspecify.annotations.Nullable;

/** Steps through records that lie one after another. */
public final class RecordScan {
  private @Nullable Object base;
  private long at;
  private long following;
  private long end;

  public RecordScan open(Page page) {
    return open(page.base, page.start, page.used());
  }

  public RecordScan open(@Nullable Object base, long start, int bytes) {
    this.base = base;
    this.following = start;
    this.end = start + bytes;
    return this;
  }

  public boolean next() {
    if (following >= end) {
      return false;
    }
    at = following;
    following = at + Records.HEADER_BYTES + Records.rowBytes(base, at);
    return true;
  }

  public long word() {
    return Records.word(base, at);
  }

  public int flags() {
    return Records.flags(base, at);
  }

  public boolean has(int flag) {
    return (flags() & flag) != 0;
  }

  /** Sets the link of the record, which lies in this page. Returns a reference to the record. */
  public int linkTo(int link, Page page) {
    Records.setLink(base, at, link);
    return PageTable.reference(page, at);
  }

  public void point(UnsafeRow row) {
    Records.point(row, base, at);
  }

  public void copyTo(RecordSink sink) {
    sink.appendRecord(base, at);
  }
}
