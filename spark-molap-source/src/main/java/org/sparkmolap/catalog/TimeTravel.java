package org.sparkmolap.catalog;

import java.time.ZoneId;
import java.util.Optional;
import org.apache.spark.sql.catalyst.util.DateTimeUtils;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.apache.spark.unsafe.types.UTF8String;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;
import scala.Option;

/** Finds the snapshot that {@code AS OF} or a read option names. */
final class TimeTravel {
  private static final String VERSION = "versionAsOf";
  private static final String TIMESTAMP = "timestampAsOf";

  private TimeTravel() {}

  static Snapshot toVersion(Table table, String version) {
    if (!version.strip().matches("-?\\d{1,18}")) {
      throw new IllegalArgumentException(
          "Cannot read version '%s' of %s: a version is a whole number. Its history lists them."
              .formatted(version, table));
    }
    return table.snapshot(Long.parseLong(version.strip()));
  }

  static Snapshot toMicros(Table table, long timestampMicros) {
    return table.asOf(Math.floorDiv(timestampMicros, 1000));
  }

  /** Empty if the options ask for no travel. */
  static Optional<Snapshot> byOptions(Table table, CaseInsensitiveStringMap options) {
    String version = options.get(VERSION);
    String timestamp = options.get(TIMESTAMP);
    if (version != null && timestamp != null) {
      throw new IllegalArgumentException(
          "Cannot read %s: both %s and %s are set. Choose one."
              .formatted(table, VERSION, TIMESTAMP));
    }
    if (timestamp == null) {
      return Optional.ofNullable(version).map(text -> toVersion(table, text));
    }
    ZoneId zone = DateTimeUtils.getZoneId(SQLConf.get().sessionLocalTimeZone());
    Option<Object> micros = DateTimeUtils.stringToTimestamp(UTF8String.fromString(timestamp), zone);
    if (micros.isEmpty()) {
      throw new IllegalArgumentException(
          "Cannot read %s as of '%s': that is no timestamp. Write it as 2025-01-31 23:59:00."
              .formatted(table, timestamp));
    }
    return Optional.of(toMicros(table, (Long) micros.get()));
  }
}
