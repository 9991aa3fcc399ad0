package org.sparkmolap.cube;

import org.jspecify.annotations.Nullable;
import org.sparkmolap.table.derived.Freshness;

/**
 * A cube, and how it stands to one snapshot of its table. Queries use one that is fresh or behind.
 */
public record CubeStatus(
    String name,
    CubeDefinition definition,
    long cuboids,
    long cells,
    long bytes,
    int segments,
    Freshness freshness) {
  /** Appended since the cube was built or refreshed; null after any other change. */
  public @Nullable Long pendingRows() {
    return freshness.state() == Freshness.State.INVALID ? null : freshness.pendingRows();
  }
}
