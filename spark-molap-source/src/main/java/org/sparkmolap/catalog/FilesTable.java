package org.sparkmolap.catalog;

import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.FileSet;

/** {@code t.files}: a row for each data file. */
final class FilesTable {
  static final MetadataTable FILES =
      MetadataTable.onDriver(
          "files",
          "file_path STRING, record_count BIGINT, file_size_in_bytes BIGINT, container_count INT, "
              + Bounds.COLUMNS,
          (table, snapshot) ->
              snapshot.files().files().stream().map(file -> row(snapshot.files(), file)).toList());

  private FilesTable() {}

  private static Row row(FileSet files, DataFile file) {
    Bounds bounds = new Bounds(files.schema(), file.summaries());
    return RowFactory.create(
        file.location(files.root()).toString(),
        file.rows(),
        file.bytes(),
        file.containers(),
        bounds.lower(),
        bounds.upper());
  }
}
