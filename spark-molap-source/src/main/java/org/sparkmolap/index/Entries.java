package org.sparkmolap.index;

import static org.apache.spark.sql.functions.col;

import java.util.Arrays;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.classic.ExpressionUtils;

/** Operations on DataFrames of entries, whose first column is the key. */
public final class Entries {
  public static final String PARTITION = "partition";

  private Entries() {}

  public static Attribute key(Dataset<Row> entries) {
    return entries.queryExecution().analyzed().output().head();
  }

  public static Dataset<Row> withPartition(Dataset<Row> entries, Partitioning partitioning) {
    return entries.withColumn(PARTITION, ExpressionUtils.column(partitioning.of(key(entries))));
  }

  public static Dataset<Row> owners(Dataset<Row> entries) {
    return entries.select(
        Arrays.stream(entries.columns()).skip(1).map(name -> col(name)).toArray(Column[]::new));
  }
}
