package org.sparkmolap.load;

import com.fasterxml.jackson.core.JsonGenerator;
import com.google.common.base.CharMatcher;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/**
 * A column of text whose every value has been seen to fit its type.
 *
 * @param spelling null for text
 */
record TextColumn(String name, DataType type, @Nullable Spelling spelling) {
  static TextColumn text(String name) {
    return new TextColumn(name, DataTypes.StringType, null);
  }

  /** Also removes the no-break spaces that come with pasted numbers. */
  static String trim(String field) {
    return CharMatcher.whitespace().trimFrom(field);
  }

  /** Writes a field's value as Spark's JSON reader takes it for the column's type. */
  void write(String field, JsonGenerator out) throws IOException {
    Object value = spelling == null ? field : spelling.parse(trim(field));
    if (value instanceof LocalDate date && !type.equals(DataTypes.DateType)) {
      value = date.atStartOfDay();
    }
    if (value == null || field.isEmpty()) {
      out.writeNull();
    } else if (value instanceof Boolean truth) {
      out.writeBoolean(truth);
    } else if (value instanceof BigDecimal number) {
      out.writeNumber(number);
    } else if (value instanceof Double number) {
      out.writeNumber(number);
    } else if (value instanceof LocalDateTime time) {
      out.writeString(DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(time));
    } else {
      out.writeString(value.toString());
    }
  }
}
