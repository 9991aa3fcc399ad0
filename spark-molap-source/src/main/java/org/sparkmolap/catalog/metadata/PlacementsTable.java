package org.sparkmolap.catalog.metadata;

import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.Row;
import org.sparkmolap.phi.layout.Layout;
import org.sparkmolap.phi.layout.RoleReport;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;

/** {@code t.placements}: a table's roles in its namespace's layout. */
final class PlacementsTable {
  static final MetadataTable PLACEMENTS =
      MetadataTable.onDriver(
          "placements", RoleReport.COLUMNS + ", is_current BOOLEAN", PlacementsTable::rows);

  private PlacementsTable() {}

  private static List<Row> rows(Table table, Snapshot snapshot) {
    Optional<Layout> found =
        table.namespace().flatMap(namespace -> Layout.log(namespace).current());
    if (found.isEmpty()) {
      return List.of();
    }
    Layout layout = found.get();
    return layout.rolesOf(table.name().orElseThrow().name()).stream()
        .map(
            role ->
                RoleReport.of(
                    table.namespace().orElseThrow(), layout, role, layout.serves(role, snapshot)))
        .toList();
  }
}
