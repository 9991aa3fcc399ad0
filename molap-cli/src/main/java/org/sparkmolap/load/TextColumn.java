package org.sparkmolap.load;

import com.fasterxml.jackson.core.JsonGenerator;
import com.google.common.base.CharMatcher;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.function.Function;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.load.TextFile.Spot;

/**
 * A column of text whose every value has been seen to fit its type.
 *
 * @param parser gives a text's value, or null for a mark such as NA
 */
record TextColumn(String name, DataType type, Function<String, @Nullable Object> parser) {
  static TextColumn text(String name) {
    return new TextColumn(name, DataTypes.StringType, text -> text);
  }

  /** Also removes the no-break spaces that come with pasted numbers. */
  static String trim(String field) {
    return CharMatcher.whitespace().trimFrom(field);
  }

  boolean isText() {
    return type.equals(DataTypes.StringType);
  }

  /** Writes a field's value as Spark's JSON reader takes it for the column's type. */
  void write(Spot field, Synonyms synonyms, JsonGenerator out) throws IOException {
    if (isText()) {
      out.writeString(field.value());
      return;
    }
    Object parsed = parser.apply(trim(field.value()));
    if (parsed == null) {
      out.writeNull();
      return;
    }
    Object value = widened(parsed);
    synonyms.add(name, field, value);
    if (value instanceof Boolean truth) {
      out.writeBoolean(truth);
    } else if (value instanceof BigDecimal number && type.equals(DataTypes.LongType)) {
      out.writeNumber(number.longValueExact());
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

  private Object widened(Object value) {
    if (value instanceof LocalDate date && !type.equals(DataTypes.DateType)) {
      return date.atStartOfDay();
    }
    if (value instanceof BigDecimal number && type.equals(DataTypes.DoubleType)) {
      return number.doubleValue();
    }
    return value;
  }
}
