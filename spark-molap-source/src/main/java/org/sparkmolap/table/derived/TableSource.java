package org.sparkmolap.table.derived;

import java.util.Optional;
import org.sparkmolap.table.DataVersion;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.History;
import org.sparkmolap.table.RowChanges;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.manifest.FileList;

/** A snapshot of a molap table as a source. */
public record TableSource(Table table, Snapshot snapshot) implements Source {
  /** Empty if the table does not exist. */
  public static Optional<Source> newest(Table table) {
    return table.latest().map(snapshot -> new TableSource(table, snapshot));
  }

  @Override
  public String name() {
    return table.toString();
  }

  @Override
  public DataVersion version() {
    return snapshot.dataVersion();
  }

  @Override
  public long rowCount() {
    return snapshot.rows();
  }

  @Override
  public FileSet rows() {
    return snapshot.files();
  }

  @Override
  public Optional<FileSet> addedSince(DataVersion earlier) {
    // The usual case needs no manifest.
    return earlier.equals(version())
        ? Optional.of(snapshot.files().with(FileList.EMPTY))
        : table.appendedSince(earlier, snapshot);
  }

  @Override
  public Optional<RowChanges> changesSince(DataVersion earlier) {
    return History.since(table, earlier, snapshot);
  }
}
