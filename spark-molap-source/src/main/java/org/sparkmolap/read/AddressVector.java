package org.sparkmolap.read;

import java.util.Arrays;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.format.FieldIds;
import org.sparkmolap.format.vector.LongVector;
import org.sparkmolap.read.filter.PassingRows;
import org.sparkmolap.table.deletion.RowAddress;

/** Fills one of the two columns of a {@link RowAddress}. */
final class AddressVector {
  private final LongVector vector = new LongVector(DataTypes.LongType);
  private final boolean positions;

  private AddressVector(boolean positions) {
    this.positions = positions;
  }

  /** Null for a stored field. */
  static @Nullable AddressVector of(StructField field) {
    int id = FieldIds.id(field);
    return id == RowAddress.FILE_ID || id == RowAddress.POSITION_ID
        ? new AddressVector(id == RowAddress.POSITION_ID)
        : null;
  }

  LongVector vector() {
    return vector;
  }

  /**
   * @param first the position of the container's first row
   */
  void fill(FileSlice file, long first, PassingRows rows) {
    if (vector.values().length < rows.count()) {
      vector.setValues(new long[rows.count() + rows.count() / 8]);
    }
    long[] values = vector.values();
    if (positions) {
      for (int i = 0; i < rows.count(); i++) {
        values[i] = first + rows.row(i);
      }
    } else {
      Arrays.fill(values, 0, rows.count(), RowAddress.keyOf(file.path()));
    }
    vector.setNulls(null, rows.count());
  }
}
