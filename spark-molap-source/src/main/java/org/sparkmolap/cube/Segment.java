package org.sparkmolap.cube;

import java.util.Map;
import java.util.Set;
import org.sparkmolap.table.manifest.FileList;

/**
 * The cube of the facts that one build or refresh read. A table's cube is the sum of its segments.
 *
 * @param cells how many cells each cuboid has
 * @param overflowed the stored columns, by position, with a sum that did not fit its type
 */
record Segment(FileList files, Map<Integer, Long> cells, Set<Integer> overflowed) {
  long cellsOf(int cuboid) {
    return cells.getOrDefault(cuboid, 0L);
  }

  long totalCells() {
    return cells.values().stream().mapToLong(Long::longValue).sum();
  }
}
