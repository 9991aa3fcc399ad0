package org.sparkmolap.procedure;

import java.util.List;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.CatalystTypeConverters;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.connector.read.LocalScan;
import org.apache.spark.sql.types.StructType;
import scala.Function1;

/** A scan of rows that the driver holds. */
public final class DriverRows implements LocalScan {
  private final StructType schema;
  private final List<Row> rows;

  public DriverRows(StructType schema, List<Row> rows) {
    this.schema = schema;
    this.rows = rows;
  }

  @Override
  public StructType readSchema() {
    return schema;
  }

  @Override
  public InternalRow[] rows() {
    Function1<Object, Object> convert = CatalystTypeConverters.createToCatalystConverter(schema);
    return rows.stream().map(row -> (InternalRow) convert.apply(row)).toArray(InternalRow[]::new);
  }
}
