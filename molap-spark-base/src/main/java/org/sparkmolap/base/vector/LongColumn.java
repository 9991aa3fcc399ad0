package org.sparkmolap.base.vector;

/** Values of any type that fits a long. */
public interface LongColumn extends ArrayColumn {
  /**
   * For each row its integer, unscaled decimal, 0 or 1 for a boolean, or a floating-point number's
   * bits; 0 for NULL.
   */
  long[] values();
}
