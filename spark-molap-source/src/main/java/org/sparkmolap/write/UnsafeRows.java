package org.sparkmolap.write;

import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Brings rows into Spark's binary form, which nearly all plans give already. */
final class UnsafeRows {
  private final StructType schema;
  private @Nullable UnsafeProjection projection;

  UnsafeRows(StructType schema) {
    this.schema = schema;
  }

  UnsafeRow of(InternalRow row) {
    if (row instanceof UnsafeRow unsafe) {
      return unsafe;
    }
    if (projection == null) {
      projection = UnsafeProjection.create(schema);
    }
    return projection.apply(row);
  }
}
