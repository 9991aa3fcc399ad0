package org.sparkmolap.catalog;

import java.util.List;
import java.util.Optional;

/** The list of all metadata tables. */
final class MetadataTables {
  private static final List<MetadataTable> ALL =
      List.of(
          // Of the table itself
          HistoryTables.HISTORY, HistoryTables.SNAPSHOTS, FilesTable.FILES
          // Of the Φ layout

          // Of cubes

          );

  private MetadataTables() {}

  static Optional<MetadataTable> named(String name) {
    return ALL.stream().filter(table -> table.name().equalsIgnoreCase(name)).findFirst();
  }
}
