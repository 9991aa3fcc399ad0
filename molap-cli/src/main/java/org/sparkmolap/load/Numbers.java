package org.sparkmolap.load;

import com.google.common.base.CharMatcher;
import java.math.BigDecimal;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.load.ReadOptions.DecimalMark;

/** Reads numbers with one kind of decimal mark. */
final class Numbers {
  private static final int LONG_DIGITS = 18;

  /** A telephone number, which would lose its plus. */
  private static final Pattern DIALLED = Pattern.compile("\\+[0-9 ]{7,}");

  /** As pandas, R and Spark write it. */
  private static final Pattern INFINITY = Pattern.compile("-?(inf|Inf|Infinity)");

  private static final CharMatcher NO_MARK = CharMatcher.anyOf("0123456789eE+-−").precomputed();

  private final Pattern pattern;

  Numbers(DecimalMark mark) {
    String point = mark == DecimalMark.POINT ? "\\." : ",";
    String separator = "[" + (mark == DecimalMark.POINT ? "," : ".") + "'’\\h]";
    String grouped =
        "[1-9][0-9]{0,2}(?<separator>" + separator + ")[0-9]{3}(?:\\k<separator>[0-9]{3})*";
    String lakhs = mark == DecimalMark.POINT ? "|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}" : "";
    // A leading zero makes a code, not a number.
    pattern =
        Pattern.compile(
            "(?<sign>[-+−])?(?<whole>0|[1-9][0-9]*|%s%s)?(?:%s(?<fraction>[0-9]+))?(?<exponent>[eE][-+]?[0-9]{1,3})?"
                .formatted(grouped, lakhs, point));
  }

  /** A BigDecimal, or an infinite Double, or null if it is no number. */
  @Nullable Object parse(String text) {
    if (isPlainInteger(text)) {
      return BigDecimal.valueOf(Long.parseLong(text));
    }
    // Accounts write a negative amount as (5) or as 5-.
    if (text.startsWith("(") && text.endsWith(")")) {
      return parse("-" + text.substring(1, text.length() - 1));
    }
    if (text.length() > 1 && text.endsWith("-") && Character.isDigit(text.charAt(0))) {
      return parse("-" + text.substring(0, text.length() - 1));
    }
    Matcher number = pattern.matcher(text);
    if (!number.matches()) {
      return INFINITY.matcher(text).matches() ? infinity(text) : null;
    }
    if (DIALLED.matcher(text).matches()) {
      return null;
    }
    String sign = number.group("sign");
    String whole = number.group("whole");
    String fraction = number.group("fraction");
    String exponent = number.group("exponent");
    if (whole == null && fraction == null) {
      return null;
    }
    String plain =
        (sign == null || sign.equals("+") ? "" : "-")
            + (whole == null ? "0" : digits(whole))
            + (fraction == null ? "" : "." + fraction);
    if (exponent == null) {
      return new BigDecimal(plain);
    }
    // Codes such as 12E3 are commoner than numbers that are written so. But R writes 1000 as 1e3.
    boolean code =
        fraction == null && Character.isDigit(exponent.charAt(1)) && !text.matches("-?[1-9]e.*");
    return code ? null : new BigDecimal(plain + exponent);
  }

  /** Whether the number's text has groups of digits, or a sign other than a leading minus. */
  static boolean isDressed(String text, BigDecimal number) {
    if (text.startsWith("+") || text.startsWith("(") || text.endsWith("-")) {
      return true;
    }
    int marks = NO_MARK.negate().countIn(text);
    boolean exponent = text.indexOf('e') >= 0 || text.indexOf('E') >= 0;
    return marks > (exponent || number.scale() > 0 ? 1 : 0);
  }

  private static Double infinity(String text) {
    return text.startsWith("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
  }

  private static boolean isPlainInteger(String text) {
    if (text.isEmpty() || text.length() > LONG_DIGITS || text.charAt(0) == '0') {
      return false;
    }
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) < '0' || text.charAt(i) > '9') {
        return false;
      }
    }
    return true;
  }

  private static String digits(String grouped) {
    return CharMatcher.inRange('0', '9').retainFrom(grouped);
  }
}
