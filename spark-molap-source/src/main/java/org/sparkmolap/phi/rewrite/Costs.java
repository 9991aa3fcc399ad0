package org.sparkmolap.phi.rewrite;

/** What operators cost, in rough nanoseconds of one core. Only the ratios matter. */
final class Costs {
  /** Running a stage of its own, and the wait at its end. */
  private static final double STAGE = 6e7;

  private static final double OPEN_FILES = 3e5;

  /** Up to these bytes, a row costs by its columns. Beyond them, each byte counts. */
  private static final double WIDE_ROW = 256;

  private Costs() {}

  static double scan(double rows, Relation table, int tasks) {
    double excess = Math.max(0, table.width() - WIDE_ROW);
    return rows * (1 + 2.0 * table.output().size() + excess) + tasks * OPEN_FILES;
  }

  static double hashJoin(double buildRows, double probeRows, double resultRows) {
    return 30 * buildRows + 5 * probeRows + 15 * resultRows;
  }

  static double aggregate(double rows, double groups) {
    return 15 * rows + 40 * groups;
  }

  static double shuffle(double rows, double width) {
    return 2 * STAGE + rows * (100 + 2 * width);
  }

  /** Beside the join itself: the rows pass through the driver, where one thread handles them. */
  static double broadcast(double rows, double width) {
    return STAGE + rows * (200 + 4 * width);
  }
}
