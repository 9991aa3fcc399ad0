package org.sparkmolap.cube;

import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.cube.array.Lattice;
import org.sparkmolap.table.DataVersion;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.manifest.FileList;
import org.sparkmolap.table.storage.Location;

/**
 * What a cube commits.
 *
 * @param columnIds the table's columns by the names that they had when the cube was declared, so
 *     that the definition outlives a renaming
 * @param source the rows that the segments cover
 * @param schema of the cells: the cuboid, the dimensions, the partials
 * @param signatures of the dimensions and then the partials
 * @param segments oldest first; none is empty
 */
record CubeState(
    CubeDefinition definition,
    Map<String, Integer> columnIds,
    DataVersion source,
    StructType schema,
    List<String> signatures,
    List<Segment> segments) {

  /**
   * The position of the column that tells a cell's cuboid: bit d is set if dimension d is not ALL.
   */
  static final int CUBOID = 0;

  static final int FIRST_DIMENSION = 1;

  /** The position of the dimension or partial with this signature, if it is stored and usable. */
  OptionalInt column(String signature) {
    int index = signatures.indexOf(signature);
    return index < 0 || hasOverflowed(FIRST_DIMENSION + index)
        ? OptionalInt.empty()
        : OptionalInt.of(FIRST_DIMENSION + index);
  }

  /** The stored cuboid with the fewest cells among those that have these dimensions. */
  int smallestCovering(int dimensions) {
    Lattice lattice = definition.lattice();
    // Adding a dimension never merges cells. So the set itself is best, and if the cap rules it
    // out, it rules out every larger one but the base.
    return lattice.holds(dimensions) ? dimensions : lattice.base();
  }

  long cellsOf(int cuboid) {
    return segments.stream().mapToLong(segment -> segment.cellsOf(cuboid)).sum();
  }

  long totalCells() {
    return segments.stream().mapToLong(Segment::totalCells).sum();
  }

  FileSet files(Location root) {
    return new FileSet(
        root, schema, segments.stream().map(Segment::files).reduce(FileList.EMPTY, FileList::and));
  }

  CubeState withSegments(List<Segment> others) {
    return new CubeState(definition, columnIds, source, schema, signatures, List.copyOf(others));
  }

  private boolean hasOverflowed(int column) {
    return segments.stream().anyMatch(segment -> segment.overflowed().contains(column));
  }
}
