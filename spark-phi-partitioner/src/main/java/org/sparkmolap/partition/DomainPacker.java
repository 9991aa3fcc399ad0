package org.sparkmolap.partition;

import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.function.Consumer;

/**
 * Slides domains over a grid, one for each thread, from opposite ends of the axes until they meet.
 * Each column along the last axis goes to the thread that reaches it first. So every chunk is an
 * origin exactly once, and a thread with light columns does more of them.
 */
final class DomainPacker {
  private final ChunkGrid grid;
  private final float[] fill;
  private final Sweep sweep;
  private final Consumer<Domain> fillContainer;
  private final int lastAxis;
  private final int columnLength;
  private final AtomicIntegerArray visited;
  private final Claims claims;

  DomainPacker(ChunkGrid grid, float[] fill, Sweep sweep, Consumer<Domain> fillContainer) {
    this.grid = grid;
    this.fill = fill;
    this.sweep = sweep;
    this.fillContainer = fillContainer;
    this.lastAxis = grid.dimensions() - 1;
    this.columnLength = grid.size(lastAxis);
    this.visited = new AtomicIntegerArray(grid.chunks() / columnLength);
    this.claims = new Claims(grid.chunks(), visited.length(), sweep.locks());
  }

  int[] pack() {
    int threads = Math.min(Integer.highestOneBit(sweep.threads()), 1 << lastAxis);
    CompletableFuture<?>[] running = new CompletableFuture<?>[threads];
    for (int thread = 0; thread < threads; thread++) {
      int corner = thread;
      running[thread] =
          CompletableFuture.runAsync(
              () -> slideFrom(corner), task -> new Thread(task, "packing-" + corner).start());
    }
    CompletableFuture.allOf(running).join();
    return claims.containers();
  }

  /** Each bit of {@code corner} says that its axis is travelled backwards. */
  private void slideFrom(int corner) {
    Domain domain =
        new Domain(grid.dimensions(), fill, claims, new SplittableRandom(sweep.seed() + corner));
    int[] neighbours = new int[grid.dimensions()];
    int[] columns = new int[1 << lastAxis];
    for (int turn = 0; turn < visited.length(); turn++) {
      int start = 0;
      for (int axis = 0; axis < lastAxis; axis++) {
        int travelled = grid.coordinate(turn * columnLength, axis);
        int ahead = grid.size(axis) - 1 - travelled;
        boolean backwards = ((corner >>> axis) & 1) == 1;
        start += grid.stride(axis) * (backwards ? ahead : travelled);
        neighbours[axis] = ahead == 0 ? 0 : backwards ? -grid.stride(axis) : grid.stride(axis);
      }
      if (visited.compareAndSet(start / columnLength, 0, 1)) {
        int count = columnsOfDomain(start, neighbours, columns);
        claims.lockColumns(columns, count);
        try {
          slideAlongColumn(domain, start, neighbours);
        } finally {
          claims.unlockColumns(columns, count);
        }
      }
    }
  }

  private int columnsOfDomain(int start, int[] neighbours, int[] columns) {
    columns[0] = start / columnLength;
    int count = 1;
    for (int axis = 0; axis < lastAxis; axis++) {
      if (neighbours[axis] != 0) {
        for (int i = 0; i < count; i++) {
          columns[count + i] = columns[i] + neighbours[axis] / columnLength;
        }
        count *= 2;
      }
    }
    return count;
  }

  private void slideAlongColumn(Domain domain, int start, int[] neighbours) {
    for (int offset = 0; offset < columnLength; offset++) {
      neighbours[lastAxis] = offset + 1 < columnLength ? 1 : 0;
      if (domain.open(start + offset, neighbours)) {
        fillContainer.accept(domain);
        domain.close();
      }
    }
  }
}
