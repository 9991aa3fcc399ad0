package org.sparkmolap.cube;

import org.jspecify.annotations.Nullable;
import org.sparkmolap.table.derived.Freshness;

/**
 * A cube, and how it stands to one snapshot of its table. Queries use one that is fresh, or behind
 * by appends alone.
 */
public record CubeStatus(
    String name,
    CubeDefinition definition,
    long cuboids,
    long cells,
    long bytes,
    int segments,
    Freshness freshness) {
  /** Added or removed since the cube was built or refreshed; null if it has to be built again. */
  public @Nullable Long pendingRows() {
    return freshness.state() == Freshness.State.INVALID ? null : freshness.pendingRows();
  }
}
