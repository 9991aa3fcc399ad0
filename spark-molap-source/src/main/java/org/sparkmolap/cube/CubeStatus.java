package org.sparkmolap.cube;

import org.jspecify.annotations.Nullable;

/**
 * A cube, and how it stands to one snapshot of its table.
 *
 * @param pendingRows appended since the cube was built or refreshed; null after any other change
 */
public record CubeStatus(
    String name,
    CubeDefinition definition,
    long cuboids,
    long cells,
    long bytes,
    int segments,
    @Nullable Long pendingRows) {

  /** Queries use a cube that is fresh or behind. */
  public String state() {
    if (pendingRows == null) {
      return "invalid";
    }
    return pendingRows == 0 ? "fresh" : "behind";
  }
}
