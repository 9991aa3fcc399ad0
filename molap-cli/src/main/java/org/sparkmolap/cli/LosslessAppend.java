package org.sparkmolap.cli;

import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.IntegralType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.load.TableFiles;

/** An INSERT rounds 1.005 into two places and cuts the time from a date without a word. */
final class LosslessAppend {
  private LosslessAppend() {}

  /** Throws unless the table's columns can hold what was found in the files. */
  static void check(TableFiles files, StructType found, StructType table) {
    for (StructField from : found.fields()) {
      for (StructField to : table.fields()) {
        if (from.name().equalsIgnoreCase(to.name()) && loses(from.dataType(), to.dataType())) {
          throw new IllegalArgumentException(
              "Cannot load %s: its column %s needs %s, but the table's is %s. Mend the values, or load into a new table."
                  .formatted(files, from.name(), from.dataType().sql(), to.dataType().sql()));
        }
      }
    }
  }

  /** A number that is too large is not lost: Spark refuses it. */
  private static boolean loses(DataType from, DataType to) {
    int fromScale = scale(from);
    int toScale = scale(to);
    if (toScale >= 0) {
      return fromScale < 0 || fromScale > toScale;
    }
    return to.equals(DataTypes.DateType) && !from.equals(to);
  }

  /** The places after the point of an exact number, or -1 for any other type. */
  private static int scale(DataType type) {
    if (type instanceof DecimalType decimal) {
      return decimal.scale();
    }
    return type instanceof IntegralType ? 0 : -1;
  }
}
