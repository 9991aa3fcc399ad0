package org.sparkmolap.cli;

import java.util.regex.Pattern;
import org.apache.spark.sql.types.BooleanType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DatetimeType;
import org.apache.spark.sql.types.NumericType;

/**
 * Writes a value so that a spreadsheet neither runs nor converts it. CSV's quotes do not stop that;
 * an apostrophe in front does.
 */
final class SpreadsheetCell {
  private static final String FORMULA = "[=+\\-@＝＋－＠]";

  /** What starts a formula, a number, an amount, a date or an error, or is a boolean. */
  private static final Pattern CONVERTED =
      Pattern.compile(
          "[\\h\\v]*(%s|['#(.,%%\\p{Sc}\\p{Nd}]|(true|false)\\h*$|%s[a-z]*[-./ ]*\\d)"
              .formatted(FORMULA, "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"),
          Pattern.CASE_INSENSITIVE);

  /** A spreadsheet that expects another delimiter starts a cell here, whatever the quotes say. */
  private static final Pattern INNER_FORMULA =
      Pattern.compile("(?<=[;\\t\\n])(?=[ \"]*+" + FORMULA + ")");

  /** A spreadsheet keeps 15 digits, and takes minus infinity for a formula. */
  private static final Pattern SPOILT_NUMBER = Pattern.compile("-?\\d{16,}|-Infinity");

  private SpreadsheetCell() {}

  static String of(String value, DataType type) {
    if (type instanceof NumericType
        || type instanceof DatetimeType
        || type instanceof BooleanType) {
      return SPOILT_NUMBER.matcher(value).matches() ? "'" + value : value;
    }
    String text = INNER_FORMULA.matcher(Printable.lines(value)).replaceAll("'");
    return CONVERTED.matcher(text).lookingAt() ? "'" + text : text;
  }
}
