package org.sparkmolap.format.vector;

import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.vectorized.ColumnVector;
import org.apache.spark.sql.vectorized.ColumnarArray;
import org.apache.spark.sql.vectorized.ColumnarMap;
import org.jspecify.annotations.Nullable;

/**
 * Structs and variants, whose children have the same rows; or arrays and maps of their elements.
 */
public final class NestedVector extends StoredVector {
  private final StoredVector[] children;
  private int[] starts = {};
  private long[] lengths = {};

  public NestedVector(DataType type, StoredVector[] children) {
    super(type);
    this.children = children;
  }

  public void setElements(int[] newStarts, long[] newLengths) {
    starts = newStarts;
    lengths = newLengths;
  }

  @Override
  public @Nullable ColumnarArray getArray(int row) {
    return isNullAt(row) ? null : new ColumnarArray(children[0], starts[row], (int) lengths[row]);
  }

  @Override
  public @Nullable ColumnarMap getMap(int row) {
    return isNullAt(row)
        ? null
        : new ColumnarMap(children[0], children[1], starts[row], (int) lengths[row]);
  }

  @Override
  public ColumnVector getChild(int ordinal) {
    return children[ordinal];
  }
}
