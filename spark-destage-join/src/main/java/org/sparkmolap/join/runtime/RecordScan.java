package org.sparkmolap.join.runtime;

import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.jspecify.annotations.Nullable;

/** Steps through records that lie one after another. */
final class RecordScan {
  private @Nullable Object base;
  private long at;
  private long following;
  private long end;

  RecordScan open(Page page) {
    return open(page.base, page.start, page.used());
  }

  RecordScan open(@Nullable Object base, long start, int bytes) {
    this.base = base;
    this.following = start;
    this.end = start + bytes;
    return this;
  }

  boolean next() {
    if (following >= end) {
      return false;
    }
    at = following;
    following = at + Records.HEADER_BYTES + Records.rowBytes(base, at);
    return true;
  }

  long word() {
    return Records.word(base, at);
  }

  int flags() {
    return Records.flags(base, at);
  }

  boolean has(int flag) {
    return (flags() & flag) != 0;
  }

  /** Sets the link of the record, which lies in this page. Returns a reference to the record. */
  int linkTo(int link, Page page) {
    Records.setLink(base, at, link);
    return PageTable.reference(page, at);
  }

  void point(UnsafeRow row) {
    Records.point(row, base, at);
  }

  void copyTo(RecordSink sink) {
    sink.appendRecord(base, at);
  }
}
