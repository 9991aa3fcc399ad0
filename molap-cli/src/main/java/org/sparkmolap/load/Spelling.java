package org.sparkmolap.load;

import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.load.ReadOptions.DateOrder;
import org.sparkmolap.load.ReadOptions.DecimalMark;

/** The ways in which text may spell values of other types. */
enum Spelling {
  BOOLEAN("true or false", Spelling::truth),
  DECIMAL_POINT("numbers", new Numbers(DecimalMark.POINT)::parse),
  DECIMAL_COMMA("numbers with a decimal comma", new Numbers(DecimalMark.COMMA)::parse),
  DAY_FIRST("dates", new Dates(DateOrder.DMY)::parse),
  MONTH_FIRST("dates with the month first", new Dates(DateOrder.MDY)::parse),
  YEAR_FIRST("dates with the year first", new Dates(DateOrder.YMD)::parse);

  final String description;

  @SuppressWarnings("ImmutableEnumChecker") // The parsers keep no state.
  private final Function<String, @Nullable Object> parser;

  Spelling(String description, Function<String, @Nullable Object> parser) {
    this.description = description;
    this.parser = parser;
  }

  /** The value, or null if the text is not spelt this way. */
  @Nullable Object parse(String text) {
    return parser.apply(text);
  }

  /** The flag with which the user chooses this spelling over those that read the same texts. */
  String flag() {
    return switch (this) {
      case BOOLEAN -> "";
      case DECIMAL_POINT -> "--decimal point";
      case DECIMAL_COMMA -> "--decimal comma";
      case DAY_FIRST -> "--date-order dmy";
      case MONTH_FIRST -> "--date-order mdy";
      case YEAR_FIRST -> "--date-order ymd";
    };
  }

  boolean isAllowedBy(ReadOptions options) {
    return switch (this) {
      case BOOLEAN -> true;
      case DECIMAL_POINT -> options.decimalMark != DecimalMark.COMMA;
      case DECIMAL_COMMA -> options.decimalMark != DecimalMark.POINT;
      case DAY_FIRST -> options.dateOrder == null || options.dateOrder == DateOrder.DMY;
      case MONTH_FIRST -> options.dateOrder == null || options.dateOrder == DateOrder.MDY;
      case YEAR_FIRST -> options.dateOrder == null || options.dateOrder == DateOrder.YMD;
    };
  }

  static boolean isValue(String text) {
    return Stream.of(values()).anyMatch(spelling -> spelling.parse(text) != null);
  }

  private static @Nullable Object truth(String text) {
    return (text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false"))
        ? Boolean.valueOf(text)
        : null;
  }
}
