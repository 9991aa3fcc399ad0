package org.sparkmolap.feed;

import java.io.Serializable;
import java.util.Arrays;
import org.apache.spark.sql.execution.vectorized.ConstantColumnVector;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.LongType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.vectorized.ColumnVector;
import org.apache.spark.unsafe.types.UTF8String;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.format.Limits;
import org.sparkmolap.table.Table;

/** The columns that the change feed has after a table's own. */
public final class ChangeColumns {
  private static final StructType ADDED =
      new StructType()
          .add("_change_type", DataTypes.StringType)
          .add("_commit_version", DataTypes.LongType)
          .add("_commit_timestamp", DataTypes.TimestampType);

  private ChangeColumns() {}

  /** All may be NULL, since older rows were written under other rules. */
  public static StructType after(Table table, StructType columns) {
    StructType all = columns.asNullable();
    for (StructField added : ADDED.fields()) {
      if (Arrays.stream(columns.fieldNames()).anyMatch(added.name()::equalsIgnoreCase)) {
        throw SourceError.CHANGE_COLUMN_TAKEN.with(table, added.name()).illegalArgument();
      }
      all = all.add(added);
    }
    return all;
  }

  static boolean include(StructField column) {
    return ADDED.getFieldIndex(column.name()).isDefined();
  }

  /** Their values for some rows. */
  record Values(ChangeType type, long version, long millis) implements Serializable {
    static Values of(Change change) {
      return new Values(
          change.type(), change.commit().version(), change.commit().timestampMillis());
    }

    ColumnVector vector(StructField column) {
      ConstantColumnVector vector =
          new ConstantColumnVector(Limits.CONTAINER_ROWS, column.dataType());
      if (column.dataType() instanceof StringType) {
        vector.setUtf8String(UTF8String.fromString(type.label()));
      } else {
        vector.setLong(column.dataType() instanceof LongType ? version : millis * 1000);
      }
      return vector;
    }
  }
}
