package org.sparkmolap.format.vector;

import java.util.Arrays;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.base.vector.DictionaryColumn;
import org.sparkmolap.format.SortKeys;
import org.sparkmolap.format.encoding.ByteEntries;

/**
 * Strings, binary values or wide decimals: the entries of the container's dictionary, and a code
 * for each row. Where values seldom repeat, two entries may be equal. Do not change the arrays.
 */
public final class BytesVector extends StoredVector implements DictionaryColumn {
  private byte[] data = {};
  private int[] offsets = {};
  private int entries;
  private long[] codes = {};

  public BytesVector(DataType type) {
    super(type);
  }

  /** Returns false if a code names no entry. */
  public boolean set(ByteEntries dictionary, long[] newCodes, int count) {
    data = dictionary.data();
    offsets = dictionary.offsets();
    entries = dictionary.size();
    codes = newCodes;
    long last = entries - 1L;
    long signs = 0;
    for (int row = 0; row < count; row++) {
      long code = newCodes[row];
      signs |= code | (last - code);
    }
    return signs >= 0;
  }

  @Override
  public long[] codes() {
    return codes;
  }

  @Override
  public int entries() {
    return entries;
  }

  @Override
  public byte[] data() {
    return data;
  }

  @Override
  public int[] offsets() {
    return offsets;
  }

  private UTF8String entry(int code) {
    return UTF8String.fromBytes(data, offsets[code], offsets[code + 1] - offsets[code]);
  }

  @Override
  public @Nullable UTF8String getUTF8String(int row) {
    return isNullAt(row) ? null : entry((int) codes[row]);
  }

  @Override
  public byte @Nullable [] getBinary(int row) {
    int code = (int) codes[row];
    return isNullAt(row) ? null : Arrays.copyOfRange(data, offsets[code], offsets[code + 1]);
  }

  @Override
  public @Nullable Decimal getDecimal(int row, int precision, int scale) {
    return isNullAt(row)
        ? null
        : SortKeys.toWide(data, offsets[(int) codes[row]], precision, scale);
  }
}
