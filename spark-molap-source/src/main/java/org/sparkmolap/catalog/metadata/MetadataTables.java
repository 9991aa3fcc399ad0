package org.sparkmolap.catalog.metadata;

import java.util.List;
import java.util.Optional;
import org.sparkmolap.index.LevelReport;
import org.sparkmolap.index.PathIndex;
import org.sparkmolap.read.ContainerListing;

/** The list of all metadata tables. */
public final class MetadataTables {
  private static final List<MetadataTable> ALL =
      List.of(
          HistoryTables.HISTORY,
          HistoryTables.SNAPSHOTS,
          FilesTable.FILES,
          new MetadataTable("containers", ContainerListing.SCHEMA, ContainerListing::new),
          PlacementsTable.PLACEMENTS,
          CubesTable.CUBES,
          MetadataTable.onDriver(
              "indexes",
              LevelReport.COLUMNS,
              (table, any) -> LevelReport.of(PathIndex.through(table))));

  private MetadataTables() {}

  public static Optional<MetadataTable> named(String name) {
    return ALL.stream().filter(table -> table.name().equalsIgnoreCase(name)).findFirst();
  }
}
