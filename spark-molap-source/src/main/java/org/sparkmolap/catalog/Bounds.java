package org.sparkmolap.catalog;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.format.ColumnSummary;
import org.sparkmolap.format.FieldIds;
import scala.Option;

/** The bounds of a file's or a container's columns as text, by column name. */
record Bounds(StructType schema, Map<Integer, ColumnSummary> summaries) {
  static final String COLUMNS =
      "lower_bounds MAP<STRING, STRING>, upper_bounds MAP<STRING, STRING>";

  Map<String, String> lower() {
    return asText(ColumnSummary::lowerBound);
  }

  Map<String, String> upper() {
    return asText(ColumnSummary::upperBound);
  }

  private Map<String, String> asText(BiFunction<ColumnSummary, DataType, Optional<Object>> bound) {
    Option<String> zone = Option.apply(SQLConf.get().sessionLocalTimeZone());
    Map<String, String> texts = new LinkedHashMap<>();
    for (StructField column : schema.fields()) {
      Optional.ofNullable(summaries.get(FieldIds.id(column)))
          .flatMap(summary -> bound.apply(summary, column.dataType()))
          .map(value -> new Cast(new Literal(value, column.dataType()), DataTypes.StringType, zone))
          .ifPresent(cast -> texts.put(column.name(), cast.eval(InternalRow.empty()).toString()));
    }
    return texts;
  }
}
