package org.sparkmolap.catalog;

import java.util.List;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.error.SourceError;

/**
 * Refuses the options of Delta, Iceberg, Hudi and Spark's file sources that would change which rows
 * are read or kept, and that molap does not honour. Options that only tune speed or files pass.
 */
final class ForeignOptions {
  /**
   * @param harmless the value that asks for what molap does anyway
   * @param reason why not, and what to do
   */
  private record Refusal(@Nullable String harmless, String reason, String... options) {}

  private static final String NO_BRANCHES = "a molap table has no branches or tags";

  private static final List<Refusal> ON_READS =
      List.of(
          new Refusal(
              null,
              "molap calls it versionAsOf. Pass a snapshot_id of the table's history to that",
              "snapshot-id"),
          new Refusal(
              null,
              "molap calls it timestampAsOf. Pass a timestamp such as 2025-01-31 23:59:00 to that",
              "as-of-timestamp",
              "as.of.instant"),
          new Refusal("main", NO_BRANCHES + ". Name a snapshot with versionAsOf", "branch"),
          new Refusal(null, NO_BRANCHES + ". Name a snapshot with versionAsOf", "tag"),
          new Refusal(
              null,
              "molap calls the ends of a range of changes startingVersion and endingVersion, or startingTimestamp and endingTimestamp. Pass those with readChangeFeed, or to a stream",
              "start-snapshot-id",
              "end-snapshot-id",
              "start-timestamp",
              "end-timestamp",
              "stream-from-timestamp"),
          new Refusal(
              "false", "molap calls it ignoreDeletes. Set that", "streaming-skip-delete-snapshots"),
          new Refusal(
              "false",
              "molap passes over a commit that changes rows whole, or not at all. Set skipChangeCommits, or readChangeFeed to get every change",
              "ignoreChanges",
              "ignoreFileDeletion",
              "streaming-skip-overwrite-snapshots"),
          new Refusal(
              null,
              "a snapshot decides which files are read. Choose rows with a filter, or a time with timestampAsOf",
              "pathGlobFilter",
              "modifiedBefore",
              "modifiedAfter",
              "excludeRegex"),
          new Refusal(
              "false",
              "molap never leaves out a file's rows. Find damaged files with the procedure verify, and go back to a whole snapshot with rollback_to_snapshot",
              "ignoreCorruptFiles",
              "ignoreMissingFiles"));

  private static final List<Refusal> ON_WRITES =
      List.of(
          new Refusal("main", NO_BRANCHES + ". Write to another table", "branch"),
          new Refusal(
              null,
              "the past does not change. Leave it out, or go back first with rollback_to_snapshot",
              "versionAsOf",
              "timestampAsOf",
              "snapshot-id",
              "as-of-timestamp",
              "tag"),
          new Refusal(
              null,
              "molap calls it partitionOverwriteMode. Pass static or dynamic to that",
              "overwrite-mode"),
          new Refusal(
              null,
              "molap does not replace rows by a join. Use MERGE INTO, or replaceWhere",
              "replaceOn",
              "replaceUsing",
              "targetAlias"),
          new Refusal(
              "false",
              "a dynamic overwrite treats NULL as any other partition. Name the rows with replaceWhere",
              "useNullIntolerantEqualityWithDPO"),
          new Refusal(
              "true",
              "every write counts as a change of rows. Compact files with the procedure rewrite_data_files",
              "dataChange"),
          new Refusal(
              null,
              "an overwrite looks for conflicts only from its own start. Leave it out",
              "validate-from-snapshot-id"),
          new Refusal(
              "insert",
              "a write does not update rows by key. Use MERGE INTO",
              "hoodie.datasource.write.operation"));

  private ForeignOptions() {}

  static void checkRead(Object table, CaseInsensitiveStringMap options) {
    check("read " + table, options, ON_READS);
  }

  static void checkWrite(Object table, CaseInsensitiveStringMap options) {
    check("write to " + table, options, ON_WRITES);
  }

  private static void check(
      String action, CaseInsensitiveStringMap options, List<Refusal> refusals) {
    for (Refusal refusal : refusals) {
      for (String option : refusal.options()) {
        String value = options.get(option);
        if (value != null && !value.strip().equalsIgnoreCase(refusal.harmless())) {
          throw SourceError.UNSUPPORTED_OPTION
              .with(action, option, refusal.reason())
              .illegalArgument();
        }
      }
    }
  }
}
