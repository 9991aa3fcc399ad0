package org.sparkmolap.read;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.sparkmolap.format.ColumnSummary;
import scala.Option;

/** Collects the bounds of a file's or a container's columns as text, by column name. */
public final class Bounds {
  /** How a metadata table declares {@link #lower} and {@link #upper}. */
  public static final String COLUMNS =
      "lower_bounds MAP<STRING, STRING>, upper_bounds MAP<STRING, STRING>";

  private final Map<String, String> lower = new LinkedHashMap<>();
  private final Map<String, String> upper = new LinkedHashMap<>();
  private final String timeZone;

  public Bounds(String timeZone) {
    this.timeZone = timeZone;
  }

  /** Leaves out a column that has no bounds. */
  public void add(StructField column, ColumnSummary summary) {
    put(lower, column, summary.lowerBound(column.dataType()));
    put(upper, column, summary.upperBound(column.dataType()));
  }

  public Map<String, String> lower() {
    return lower;
  }

  public Map<String, String> upper() {
    return upper;
  }

  private void put(Map<String, String> side, StructField column, Optional<Object> bound) {
    bound
        .map(value -> new Literal(value, column.dataType()))
        .map(value -> new Cast(value, DataTypes.StringType, Option.apply(timeZone)))
        .ifPresent(text -> side.put(column.name(), text.eval(InternalRow.empty()).toString()));
  }
}
