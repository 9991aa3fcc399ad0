package org.sparkmolap.format.vector;

import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.vectorized.ColumnVector;
import org.apache.spark.sql.vectorized.ColumnarArray;
import org.apache.spark.sql.vectorized.ColumnarMap;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.base.vector.ArrayColumn;

/**
 * Decoded values of one container. A vector, its arrays and the strings that it returns are valid
 * until the next read of its column. There are only three classes, and each getter of a flat type
 * has at most two bodies, so that calls from generated code inline.
 */
public abstract sealed class StoredVector extends ColumnVector implements ArrayColumn
    permits LongVector, BytesVector, NestedVector {
  private boolean @Nullable [] nulls;
  private int size;

  StoredVector(DataType type) {
    super(type);
  }

  public final void setNulls(boolean @Nullable [] newNulls, int newSize) {
    nulls = newNulls;
    size = newSize;
  }

  @Override
  public final boolean @Nullable [] nulls() {
    return nulls;
  }

  @Override
  public final boolean isNullAt(int row) {
    return nulls != null && nulls[row];
  }

  @Override
  public final boolean hasNull() {
    return numNulls() > 0;
  }

  @Override
  public final int numNulls() {
    int found = 0;
    for (int row = 0; nulls != null && row < size; row++) {
      found += nulls[row] ? 1 : 0;
    }
    return found;
  }

  @Override
  public final void close() {}

  @Override
  public boolean getBoolean(int row) {
    throw wrongType();
  }

  @Override
  public byte getByte(int row) {
    throw wrongType();
  }

  @Override
  public short getShort(int row) {
    throw wrongType();
  }

  @Override
  public int getInt(int row) {
    throw wrongType();
  }

  @Override
  public long getLong(int row) {
    throw wrongType();
  }

  @Override
  public float getFloat(int row) {
    throw wrongType();
  }

  @Override
  public double getDouble(int row) {
    throw wrongType();
  }

  @Override
  public @Nullable Decimal getDecimal(int row, int precision, int scale) {
    throw wrongType();
  }

  @Override
  public @Nullable UTF8String getUTF8String(int row) {
    throw wrongType();
  }

  @Override
  public byte @Nullable [] getBinary(int row) {
    throw wrongType();
  }

  @Override
  public @Nullable ColumnarArray getArray(int row) {
    throw wrongType();
  }

  @Override
  public @Nullable ColumnarMap getMap(int row) {
    throw wrongType();
  }

  @Override
  public ColumnVector getChild(int ordinal) {
    throw wrongType();
  }

  private UnsupportedOperationException wrongType() {
    return new UnsupportedOperationException("This vector holds " + type.sql());
  }
}
