package org.sparkmolap.catalog.metadata;

import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.types.StructField;
import org.sparkmolap.format.FieldIds;
import org.sparkmolap.read.Bounds;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.manifest.ManifestEntry;

/** {@code t.files}: a row for each data file. */
final class FilesTable {
  static final MetadataTable FILES =
      MetadataTable.onDriver(
          "files",
          "file_path STRING, record_count BIGINT, file_size_in_bytes BIGINT, container_count INT, "
              + Bounds.COLUMNS
              + ", deleted_record_count BIGINT",
          (table, snapshot) -> rows(snapshot.files()));

  private FilesTable() {}

  private static List<Row> rows(FileSet files) {
    List<Row> rows = new ArrayList<>();
    files.forEach(file -> rows.add(row(files, file)));
    return rows;
  }

  private static Row row(FileSet files, DataFile file) {
    Bounds bounds = new Bounds(SQLConf.get().sessionLocalTimeZone());
    for (StructField column : files.schema().fields()) {
      bounds.add(column, ManifestEntry.of(file).totals().summary(FieldIds.id(column)));
    }
    return RowFactory.create(
        file.location(files.root()).toString(),
        file.rows(),
        file.bytes(),
        file.containers(),
        bounds.lower(),
        bounds.upper(),
        file.hiddenRows());
  }
}
