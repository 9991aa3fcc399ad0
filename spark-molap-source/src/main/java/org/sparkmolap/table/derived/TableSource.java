package org.sparkmolap.table.derived;

import java.util.List;
import java.util.Optional;
import org.sparkmolap.table.DataVersion;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;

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
    // The usual case needs no list of the table's files, which grows with the table.
    return earlier.equals(version())
        ? Optional.of(new FileSet(table.folder(), snapshot.schema(), List.of()))
        : table.appendedSince(earlier, snapshot);
  }
}
