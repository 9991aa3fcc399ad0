package org.sparkmolap.load;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Month;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.load.ReadOptions.DateOrder;

/** Reads dates, with or without a time of day, in the spellings that people and programs use. */
final class Dates {
  /** As in POSIX, a year of two digits lies between 1969 and 2068. */
  private static final int FIRST_SHORT_YEAR = 1969;

  private static final String DAY = "(?<day>\\d{1,2})";
  private static final String MONTH = "(?<month>\\d{1,2})";
  private static final String MONTH_NAME = "(?<month>[a-z]{3,9})\\.?";
  private static final String YEAR = "(?<year>\\d{4}|\\d{2})";
  private static final String ORDINAL = "(?:st|nd|rd|th|\\.)?";
  private static final String WEEKDAY = "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?";

  /** Spark keeps microseconds, so any further digits must be zeros. */
  private static final String TIME =
      "(?:(?:T|,? +)(?<hour>\\d{1,2}):(?<minute>\\d{2})"
          + "(?::(?<second>\\d{2})(?:[.,](?<fraction>\\d{1,6})0*)?)?"
          + "(?:\\h?(?<half>[ap])m)?(?: ?(?<zone>Z|UTC|GMT|[-+]\\d{2}(?::?\\d{2})?))?)?";

  private final List<Pattern> patterns;

  Dates(DateOrder order) {
    List<String> dates = new ArrayList<>();
    dates.add("(?<year>\\d{4})(?<mark>[-/.])" + MONTH + "\\k<mark>" + DAY);
    if (order == DateOrder.YMD) {
      dates.add("(?<year>\\d{2})(?<mark>[-/.])" + MONTH + "\\k<mark>" + DAY);
      dates.add("(?<year>\\d{4}|\\d{2})(?<mark>[-/])" + MONTH_NAME + "\\k<mark>" + DAY);
    } else {
      String first = order == DateOrder.DMY ? DAY : MONTH;
      String second = order == DateOrder.DMY ? MONTH : DAY;
      dates.add(first + "(?<mark>[-/])" + second + "\\k<mark>" + YEAR);
    }
    // Those who write points put the day first. 1.2.24 is more likely a version.
    dates.add(
        "(?=\\d\\d\\.\\d\\d\\.|.*\\.\\h?\\d{4})" + DAY + "\\.\\h?" + MONTH + "\\.\\h?" + YEAR);
    dates.add(WEEKDAY + DAY + ORDINAL + "[-/ ]?" + MONTH_NAME + ",?[-/ ]?" + YEAR);
    dates.add(WEEKDAY + MONTH_NAME + "[- ]" + DAY + ORDINAL + ",?[- ]" + YEAR);
    patterns =
        dates.stream().map(date -> Pattern.compile(date + TIME, Pattern.CASE_INSENSITIVE)).toList();
  }

  /** A LocalDate, a LocalDateTime or an Instant, or null if the text is no date. */
  @Nullable Object parse(String text) {
    for (Pattern pattern : patterns) {
      Matcher parts = pattern.matcher(text);
      if (parts.matches()) {
        try {
          return value(parts);
        } catch (DateTimeException e) {
          return null;
        }
      }
    }
    return null;
  }

  /** For a text that is a date. */
  static boolean startsWithWholeYear(String date) {
    return date.chars().limit(4).allMatch(Character::isDigit);
  }

  private static Object value(Matcher parts) {
    LocalDate date = LocalDate.of(year(parts), month(parts.group("month")), number(parts, "day"));
    if (parts.group("hour") == null) {
      return date;
    }
    LocalDateTime local = date.atTime(time(parts));
    String zone = parts.group("zone");
    if (zone == null) {
      return local;
    }
    return local.toInstant(
        Character.isLetter(zone.charAt(0)) ? ZoneOffset.UTC : ZoneOffset.of(zone));
  }

  private static LocalTime time(Matcher parts) {
    int hour = number(parts, "hour");
    String half = parts.group("half");
    if (half != null) {
      if (hour > 12 && half.equalsIgnoreCase("a")) {
        throw new DateTimeException("No hour of the morning is " + hour);
      }
      hour =
          ChronoField.HOUR_OF_DAY.checkValidIntValue(hour) % 12
              + (half.equalsIgnoreCase("p") ? 12 : 0);
    }
    String fraction = parts.group("fraction");
    int nanos = fraction == null ? 0 : Integer.parseInt((fraction + "00000000").substring(0, 9));
    return LocalTime.of(hour, number(parts, "minute"), number(parts, "second"), nanos);
  }

  private static int year(Matcher parts) {
    int year = number(parts, "year");
    return parts.group("year").length() > 2
        ? year
        : FIRST_SHORT_YEAR + Math.floorMod(year - FIRST_SHORT_YEAR, 100);
  }

  private static Month month(String text) {
    if (Character.isDigit(text.charAt(0))) {
      return Month.of(Integer.parseInt(text));
    }
    return Stream.of(Month.values())
        .filter(month -> month.name().startsWith(text.toUpperCase(Locale.ROOT)))
        .findFirst()
        .orElseThrow(() -> new DateTimeException("No month is called " + text));
  }

  private static int number(Matcher parts, String name) {
    String digits = parts.group(name);
    return digits == null ? 0 : Integer.parseInt(digits);
  }
}
