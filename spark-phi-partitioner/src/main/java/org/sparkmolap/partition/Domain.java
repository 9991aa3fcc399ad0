package org.sparkmolap.partition;

import java.util.SplittableRandom;

/**
 * One thread's window on the grid, two chunks wide in each dimension, from which it fills one
 * container at a time.
 */
final class Domain {
  private final float[] fill;
  private final Claims claims;
  private final SplittableRandom random;

  /** The address steps from the origin to its neighbours in the domain, by falling priority. */
  private final int[] steps;

  private final int[] taken;
  private int stepCount;
  private int takenCount;
  private double used;

  Domain(int dimensions, float[] fill, Claims claims, SplittableRandom random) {
    this.fill = fill;
    this.claims = claims;
    this.random = random;
    this.steps = new int[dimensions];
    this.taken = new int[1 << dimensions];
  }

  /**
   * Starts a container with the chunk at the origin, and draws its priority of dimensions.
   *
   * @param neighbours the step along each dimension, or 0 at the grid's edge
   * @return false if that chunk is already packed
   */
  boolean open(int origin, int[] neighbours) {
    if (!claims.reserveOrigin(origin)) {
      return false;
    }
    stepCount = 0;
    for (int step : neighbours) {
      if (step != 0) {
        int place = random.nextInt(++stepCount);
        steps[stepCount - 1] = steps[place];
        steps[place] = step;
      }
    }
    taken[0] = origin;
    takenCount = 1;
    used = fill[origin];
    return true;
  }

  void close() {
    for (int i = 0; i < takenCount; i++) {
      claims.assign(taken[i], taken[0]);
    }
  }

  /**
   * The d-order packing. A row, plane or block whose first chunk cannot be taken is left whole, so
   * that what remains for later containers is made of boxes.
   */
  void takeRows() {
    extendFrom(taken[0], stepCount);
  }

  private void extendFrom(int corner, int priorities) {
    for (int priority = 0; priority < priorities; priority++) {
      int next = corner + steps[priority];
      if (take(next)) {
        extendFrom(next, priority);
      }
    }
  }

  /** The cube packing. The box grows by a whole face along each dimension, or not at all. */
  void takeBox() {
    for (int priority = 0; priority < stepCount; priority++) {
      int box = takenCount;
      double usedByBox = used;
      boolean whole = true;
      for (int i = 0; whole && i < box; i++) {
        whole = take(taken[i] + steps[priority]);
      }
      if (!whole) {
        while (takenCount > box) {
          claims.giveBack(taken[--takenCount]);
        }
        used = usedByBox;
      }
    }
  }

  private boolean take(int chunk) {
    if (used + fill[chunk] > Packing.CAPACITY || !claims.tryReserve(chunk)) {
      return false;
    }
    taken[takenCount++] = chunk;
    used += fill[chunk];
    return true;
  }
}
