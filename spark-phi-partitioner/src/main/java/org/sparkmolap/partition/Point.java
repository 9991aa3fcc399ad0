package org.sparkmolap.partition;

import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A row's values in each dimension: the key of a {@link ChunkPartitioner}, or a composite key of a
 * {@link PhiPartitioner}. Not a record, because the Kryo that Spark ships cannot read those.
 */
public final class Point implements Serializable {
  private static final long serialVersionUID = 1;

  private final @Nullable Object[] values;

  private Point(@Nullable Object[] values) {
    this.values = values;
  }

  /** A point whose values may be null. Those of one dimension must all be of one class. */
  public static Point of(@Nullable Comparable<?>... values) {
    return new Point(Arrays.copyOf(values, values.length, Object[].class));
  }

  public int dimensions() {
    return values.length;
  }

  public @Nullable Object get(int dimension) {
    return values[dimension];
  }

  @Nullable Object[] values() {
    return values;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Point point && Arrays.equals(values, point.values);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(values);
  }

  @Override
  public String toString() {
    return Arrays.toString(values);
  }
}
