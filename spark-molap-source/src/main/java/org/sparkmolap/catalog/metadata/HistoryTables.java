package org.sparkmolap.catalog.metadata;

import java.time.Instant;
import java.util.List;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;

/** {@code t.history} and {@code t.snapshots}: a row for each snapshot that has not expired. */
final class HistoryTables {
  static final MetadataTable HISTORY =
      MetadataTable.onDriver(
          "history",
          "snapshot_id BIGINT, made_current_at TIMESTAMP, operation STRING, parent_id BIGINT, is_current_ancestor BOOLEAN",
          HistoryTables::history);

  static final MetadataTable SNAPSHOTS =
      MetadataTable.onDriver(
          "snapshots",
          "snapshot_id BIGINT, committed_at TIMESTAMP, operation STRING, parent_id BIGINT, total_files BIGINT, total_records BIGINT, total_size_in_bytes BIGINT",
          (table, newest) -> table.history(newest).stream().map(HistoryTables::totals).toList());

  private HistoryTables() {}

  private static List<Row> history(Table table, Snapshot newest) {
    List<Snapshot> snapshots = table.history(newest);
    Row[] rows = new Row[snapshots.size()];
    long ancestor = newest.version();
    for (int i = rows.length - 1; i >= 0; i--) {
      Snapshot snapshot = snapshots.get(i);
      boolean isAncestor = snapshot.version() == ancestor;
      if (isAncestor) {
        ancestor = snapshot.parentVersion();
      }
      rows[i] =
          RowFactory.create(
              snapshot.version(),
              time(snapshot),
              snapshot.operation(),
              parent(snapshot),
              isAncestor);
    }
    return List.of(rows);
  }

  private static Row totals(Snapshot snapshot) {
    return RowFactory.create(
        snapshot.version(),
        time(snapshot),
        snapshot.operation(),
        parent(snapshot),
        snapshot.fileCount(),
        snapshot.rows(),
        snapshot.bytes());
  }

  private static Instant time(Snapshot snapshot) {
    return Instant.ofEpochMilli(snapshot.timestampMillis());
  }

  private static @Nullable Long parent(Snapshot snapshot) {
    return snapshot.parentVersion() == 0 ? null : snapshot.parentVersion();
  }
}
