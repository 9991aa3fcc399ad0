package org.sparkmolap.table;

import java.time.ZoneId;
import org.apache.spark.sql.catalyst.util.DateTimeUtils;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.unsafe.types.UTF8String;
import org.sparkmolap.error.SourceError;
import scala.Option;

/** Reads the times that options name. */
public final class Timestamps {
  private Timestamps() {}

  /** In the session's time zone, unless the text has its own. */
  public static long micros(Table table, String text) {
    ZoneId zone = DateTimeUtils.getZoneId(SQLConf.get().sessionLocalTimeZone());
    Option<Object> micros = DateTimeUtils.stringToTimestamp(UTF8String.fromString(text), zone);
    if (micros.isEmpty()) {
      throw SourceError.INVALID_TIMESTAMP.with(table, text).illegalArgument();
    }
    return (Long) micros.get();
  }
}
