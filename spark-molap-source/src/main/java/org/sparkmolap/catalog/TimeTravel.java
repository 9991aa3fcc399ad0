package org.sparkmolap.catalog;

import java.util.Optional;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.Timestamps;

/** Finds the snapshot that {@code AS OF} or a read option names. */
final class TimeTravel {
  private static final String VERSION = "versionAsOf";
  private static final String TIMESTAMP = "timestampAsOf";

  private TimeTravel() {}

  static Snapshot toVersion(Table table, String version) {
    if (!version.strip().matches("-?\\d{1,18}")) {
      throw SourceError.INVALID_VERSION.with(version, table).illegalArgument();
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
      throw SourceError.VERSION_AND_TIMESTAMP.with(table, VERSION, TIMESTAMP).illegalArgument();
    }
    if (timestamp == null) {
      return Optional.ofNullable(version).map(text -> toVersion(table, text));
    }
    return Optional.of(toMicros(table, Timestamps.micros(table, timestamp)));
  }
}
