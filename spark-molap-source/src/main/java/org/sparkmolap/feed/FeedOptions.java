package org.sparkmolap.feed;

import java.util.Arrays;
import java.util.OptionalLong;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.sparkmolap.base.setting.Quantity;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.Timestamps;

/** The options of a read of changes or of a stream. They are Delta's. */
public record FeedOptions(Table table, CaseInsensitiveStringMap options) {
  private static final String STARTING_VERSION = "startingVersion";
  private static final String STARTING_TIMESTAMP = "startingTimestamp";
  private static final String ENDING_VERSION = "endingVersion";
  private static final String ENDING_TIMESTAMP = "endingTimestamp";
  private static final String LATEST = "latest";

  public static boolean asksForChanges(CaseInsensitiveStringMap options) {
    return options.getBoolean("readChangeFeed", false)
        || options.getBoolean("readChangeData", false);
  }

  /** Refuses them on a read of one snapshot, where they would mean nothing. */
  public void checkNoRange() {
    refuse(
        "it chooses changes, and this read is of one snapshot. Set readChangeFeed to true, or read a stream",
        STARTING_VERSION,
        STARTING_TIMESTAMP,
        ENDING_VERSION,
        ENDING_TIMESTAMP);
  }

  void checkForChanges() {
    refuse(
        "changes are chosen with startingVersion and endingVersion. Leave it out",
        "versionAsOf",
        "timestampAsOf");
  }

  void checkForStream() {
    checkForChanges();
    refuse(
        "a stream has no end. Leave it out, and use Trigger.AvailableNow to stop at the newest version",
        ENDING_VERSION,
        ENDING_TIMESTAMP);
    maxFiles();
    maxBytes();
  }

  /** The first version whose changes are wanted. It may be the one after the newest. */
  OptionalLong first(Snapshot newest) {
    checkOneOf(STARTING_VERSION, STARTING_TIMESTAMP);
    if (options.containsKey(STARTING_TIMESTAMP)) {
      // The first commit at or after that time.
      long millis =
          -Math.floorDiv(-Timestamps.micros(table, options.get(STARTING_TIMESTAMP)), 1000);
      if (millis > Math.max(System.currentTimeMillis(), newest.timestampMillis()) + 1) {
        throw refusal(
            STARTING_TIMESTAMP,
            "that time has not come yet. Give an earlier one, or set startingVersion to latest");
      }
      boolean whole =
          table.find(1).filter(created -> created.timestampMillis() >= millis).isPresent();
      return OptionalLong.of(whole ? 1 : table.asOf(millis - 1).version() + 1);
    }
    if (LATEST.equalsIgnoreCase(options.getOrDefault(STARTING_VERSION, "").strip())) {
      return OptionalLong.of(newest.version() + 1);
    }
    // Versions start at 1. Delta's start at 0, which so means all here too.
    OptionalLong version =
        version(STARTING_VERSION).stream().map(given -> Math.max(1, given)).findAny();
    if (version.orElse(0) > newest.version() + 1) {
      throw refusal(
          STARTING_VERSION,
          "the newest version is " + newest.version() + ". Give an earlier one, or latest");
    }
    return version;
  }

  /** The same where it must be given. */
  long requiredFirst(Snapshot newest) {
    return first(newest)
        .orElseThrow(
            () ->
                refusal(
                    "readChangeFeed",
                    "a read of changes needs a start. Set startingVersion or startingTimestamp, in SQL as in t.changes WITH (startingVersion = 1)"));
  }

  long last(Snapshot newest, long first) {
    checkOneOf(ENDING_VERSION, ENDING_TIMESTAMP);
    long last =
        options.containsKey(ENDING_TIMESTAMP)
            ? table
                .asOf(Math.floorDiv(Timestamps.micros(table, options.get(ENDING_TIMESTAMP)), 1000))
                .version()
            : version(ENDING_VERSION).orElse(Long.MAX_VALUE);
    if (last < first && options.containsKey(ENDING_VERSION)) {
      throw refusal(
          ENDING_VERSION, "it lies before the start, version " + first + ". Give a later one");
    }
    return Math.min(last, newest.version());
  }

  long maxFiles() {
    return Quantity.count("maxFilesPerTrigger", "1000")
        .positive()
        .parse(options.getOrDefault("maxFilesPerTrigger", "1000"));
  }

  long maxBytes() {
    String given = options.get("maxBytesPerTrigger");
    return given == null
        ? Long.MAX_VALUE
        : Quantity.size("maxBytesPerTrigger", "1g").positive().parse(given);
  }

  boolean skipsChangeCommits() {
    return options.getBoolean("skipChangeCommits", false);
  }

  boolean ignoresDeletes() {
    return options.getBoolean("ignoreDeletes", false);
  }

  private OptionalLong version(String option) {
    return options.containsKey(option)
        ? OptionalLong.of(Quantity.count(option, "1").parse(options.get(option)))
        : OptionalLong.empty();
  }

  private void checkOneOf(String one, String other) {
    if (options.containsKey(one) && options.containsKey(other)) {
      throw SourceError.VERSION_AND_TIMESTAMP.with(table, one, other).illegalArgument();
    }
  }

  private void refuse(String why, String... names) {
    Arrays.stream(names)
        .filter(options::containsKey)
        .findFirst()
        .ifPresent(
            name -> {
              throw refusal(name, why);
            });
  }

  private IllegalArgumentException refusal(String option, String why) {
    return SourceError.UNSUPPORTED_OPTION.with("read " + table, option, why).illegalArgument();
  }
}
