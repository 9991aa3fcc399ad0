package org.sparkmolap.catalog.metadata;

import java.util.Locale;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.sparkmolap.cube.Cube;
import org.sparkmolap.cube.CubeDefinition;
import org.sparkmolap.cube.CubeStatus;

/** {@code t.cubes}: a row for each cube. */
final class CubesTable {
  static final MetadataTable CUBES =
      MetadataTable.onDriver(
          "cubes",
          "name STRING, dimensions ARRAY<STRING>, measures ARRAY<STRING>, method STRING, max_dimensions INT, state STRING, pending_rows BIGINT, cuboids BIGINT, cells BIGINT, segments INT, size_in_bytes BIGINT",
          (table, snapshot) -> Cube.list(table, snapshot).stream().map(CubesTable::row).toList());

  private CubesTable() {}

  private static Row row(CubeStatus cube) {
    CubeDefinition definition = cube.definition();
    return RowFactory.create(
        cube.name(),
        definition.dimensions(),
        definition.measures(),
        definition.method().name().toLowerCase(Locale.ROOT),
        definition.maxDimensions(),
        cube.freshness().state().label(),
        cube.pendingRows(),
        cube.cuboids(),
        cube.cells(),
        cube.segments(),
        cube.bytes());
  }
}
