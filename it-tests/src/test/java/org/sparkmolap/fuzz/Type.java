package org.sparkmolap.fuzz;

import java.time.LocalDate;
import java.util.List;
import java.util.Optional;

/**
 * A column's type, with the values that it is given. They are few, so that rows meet in joins and
 * groups. An expression takes the constant that behaves most like it, not its exact type.
 */
enum Type {
  TINYINT("TINYINT", Family.WHOLE, "0|1|2|3|-1|-4"),
  SMALLINT("SMALLINT", Family.WHOLE, "0|1|2|3|5|8|-2|300"),
  INT("INT", Family.WHOLE, "0|1|2|3|4|5|6|-1|-3"),
  BIGINT("BIGINT", Family.WHOLE, "0|1|2|3|4|7|11|-1|1000"),
  LARGE_INT("INT", Family.LARGE, "0|1|-1|2147483647|-2147483648|65536|2147483646"),
  HUGE_BIGINT(
      "BIGINT",
      Family.HUGE,
      "0|1|-1|9223372036854775807|-9223372036854775808|8589934592|9007199254740993"),
  DECIMAL_4_2("DECIMAL(4,2)", Family.DECIMAL, "0|0.05|0.10|-0.01|1|2.25|99.99|-99.99"),
  DECIMAL_12_2("DECIMAL(12,2)", Family.DECIMAL, "0|1.25|2.25|3|-7.5|1234.56|0.01"),
  DECIMAL_25_2("DECIMAL(25,2)", Family.DECIMAL, "0|1.25|2.25|3|-0.05|999.99"),
  DECIMAL_18_0("DECIMAL(18,0)", Family.LARGE, "0|3|999999999999999999|-999999999999999999|12"),
  DECIMAL_18_9("DECIMAL(18,9)", Family.LARGE, "0|1|999999999.999999999|-0.000000001|2.5"),
  DECIMAL_28_6(
      "DECIMAL(28,6)",
      Family.LARGE,
      "0|1|9223372036854.775807|9223372036854.775808|-9223372036854.775808|12345678901234567890.5"),
  DECIMAL_38_0("DECIMAL(38,0)", Family.HUGE, "0|2|-1|" + "9".repeat(38) + "|-6" + "0".repeat(37)),
  DECIMAL_38_30("DECIMAL(38,30)", Family.HUGE, "0|1|-2.5|99999999.5|0." + "0".repeat(29) + "1"),
  FLOAT("FLOAT", Family.QUARTERS, "0.0|-0.0|0.25|1|2|-1.5|3|NaN"),
  QUARTERS("DOUBLE", Family.QUARTERS, "0.0|-0.0|0.25|0.5|1|2|-7.75|3|100|NaN|Infinity|-Infinity"),
  DOUBLE("DOUBLE", Family.INEXACT, "0.0|-0.0|0.1|1|NaN|1.7976931348623157E308|4.9E-324|-Infinity"),
  BOOLEAN("BOOLEAN", Family.BOOLEAN, "true|false"),
  STRING(
      "STRING",
      Family.TEXT,
      "|k1|k2|K1|k1 |12|-3|abcdefg|abcdefgh|a%b_c|é|日本語|😀|" + "long text ".repeat(12)),
  VARCHAR("VARCHAR(8)", Family.TEXT, "|k1|k2|k3|7|k1 |abcdefgh|é"),
  LONG_VARCHAR("VARCHAR(20)", Family.TEXT, "|k1|k2|7|abcdefghijklmnopqrst"),
  CHAR("CHAR(5)", Family.TEXT, "|k1|k2|12|abcde| k1|é"),
  LCASE("STRING COLLATE UTF8_LCASE", Family.LCASE, "|k1|K1|k2|K2|É|é|abcdefgh|ABCDefgh"),
  UNICODE_CI("STRING COLLATE UNICODE_CI", Family.UNICODE_CI, "|a|A|b|B|ä|Ä|z|k1"),
  RTRIM("STRING COLLATE UTF8_BINARY_RTRIM", Family.RTRIM, "| |k1|k1 |k1  |k2|K1"),
  BINARY("BINARY", Family.BINARY, "|00|0000|7F|80|FF|6B31|FFFFFFFFFFFFFFFFFF01"),
  DATE(
      "DATE",
      Family.DATE,
      "1970-01-01|1969-12-31|2024-02-29|2024-03-10|2024-12-31|2025-01-01|1582-10-10|9999-12-31"),
  TIMESTAMP(
      "TIMESTAMP",
      Family.TIMESTAMP,
      "1970-01-01 00:00:00Z|1969-12-31 23:59:59.999999Z|2024-03-10 10:00:00Z|2024-11-03 08:30:00Z"
          + "|2024-11-03 09:30:00Z|2024-12-31 23:30:00Z|2025-01-01 02:00:00Z|1500-06-01 12:00:00Z"),
  TIMESTAMP_NTZ(
      "TIMESTAMP_NTZ",
      Family.TIMESTAMP,
      "1970-01-01 00:00:00|2024-03-10 02:30:00|2024-11-03 01:30:00|2024-12-31 23:59:59.999999"),
  TIME("TIME(6)", Family.TIME, "00:00:00|12:30:00|23:59:59.999999|00:00:00.000001"),
  MONTHS("INTERVAL YEAR TO MONTH", Family.MONTHS, "0-0|0-1|1-0|-2-6|100-11"),
  SECONDS(
      "INTERVAL DAY TO SECOND",
      Family.SECONDS,
      "0 00:00:00|1 00:00:00|-0 00:00:00.000001|3 04:05:06"),
  ARRAY("ARRAY<INT>", Family.ARRAY, "[]|[1]|[1,2]|[null]|[2,null,2]|[0,3,4,5]"),
  STRUCT("STRUCT<a: INT, b: STRING>", Family.STRUCT, "{}|{'a':1}|{'a':1,'b':'k1'}|{'a':0,'b':''}"),
  LONGER_STRUCT(
      "STRUCT<a: INT, b: STRING, c: DATE>",
      Family.LONGER_STRUCT,
      "{}|{'a':1,'b':'k1'}|{'a':2,'c':'2024-02-29'}"),
  MAP("MAP<STRING, INT>", Family.UNORDERED, "{}|{'a':1}|{'a':null,'b':2}|{'b':0,'':3}"),
  NESTED(
      "ARRAY<STRUCT<a: ARRAY<DOUBLE>, m: MAP<STRING, DECIMAL(20,2)>>>",
      Family.UNORDERED,
      "[]|[null]|[{}]|[{'a':[1.5,null,-0.0],'m':{'x':1.25}},{'a':[],'m':{'y':null}}]"),
  VARIANT("VARIANT", Family.UNORDERED, "1|null|'k1'|{'a':2}|{'a':0,'b':[1,{}]}|[1.5]");

  /** Types to which the same expressions apply. */
  enum Family {
    /** Small enough for any arithmetic. */
    WHOLE,
    /** Likewise. */
    DECIMAL,
    /** Their sums fit, but other arithmetic may overflow. */
    LARGE,
    /** Even their sums may overflow. */
    HUGE,
    /** Floating-point numbers that add up exactly, in whatever order. */
    QUARTERS,
    /** Floating-point numbers whose sum depends on the order, so they are never summed. */
    INEXACT,
    BOOLEAN,
    TEXT,
    LCASE,
    UNICODE_CI,
    RTRIM,
    BINARY,
    DATE,
    TIMESTAMP,
    TIME,
    MONTHS,
    SECONDS,
    ARRAY,
    STRUCT,
    LONGER_STRUCT,
    UNORDERED
  }

  static final List<Type> ALL = List.of(values());

  private final String ddl;
  private final Family family;
  private final String samples;

  Type(String ddl, Family family, String samples) {
    this.ddl = ddl;
    this.family = family;
    this.samples = samples;
  }

  String ddl() {
    return ddl;
  }

  Family family() {
    return family;
  }

  /** Values, as text that {@link #parse} reads. */
  List<String> samples() {
    return List.of(samples.replace('\'', '"').split("\\|", -1));
  }

  boolean isNumber() {
    return family.compareTo(Family.INEXACT) <= 0;
  }

  boolean isText() {
    return family.compareTo(Family.TEXT) >= 0 && family.compareTo(Family.RTRIM) <= 0;
  }

  boolean isAtomic() {
    return family.compareTo(Family.ARRAY) < 0;
  }

  boolean isOrdered() {
    return family != Family.UNORDERED;
  }

  boolean isFloating() {
    return family == Family.QUARTERS || family == Family.INEXACT;
  }

  boolean comparesWith(Type other) {
    return isOrdered() && (family == other.family || (isNumber() && other.isNumber()));
  }

  /** An expression that turns an expression of text into this type. */
  String parse(String text) {
    if (this == VARIANT) {
      return "parse_json(" + text + ")";
    }
    if (this == BINARY) {
      return "unhex(" + text + ")";
    }
    if (family == Family.TEXT) {
      return text;
    }
    return (isAtomic() ? "CAST(%s AS %s)" : "from_json(%s, '%s')").formatted(text, ddl);
  }

  String literal(String value) {
    if (isNumber() && !isFloating()) {
      return value;
    }
    return isText() ? "'" + value + "'" : parse("'" + value + "'");
  }

  /**
   * Where equal values differ, as 'a' and 'A' or 0.0 and -0.0 do, the order of the rows decides
   * which stands for both. This is a template that turns all of them into the same one.
   */
  Optional<String> tieBreak() {
    return switch (family) {
      case QUARTERS, INEXACT -> Optional.of("(%s + 0F)");
      case LCASE, UNICODE_CI -> Optional.of("lower(%s)");
      case RTRIM -> Optional.of("rtrim(%s)");
      default -> Optional.empty();
    };
  }

  /** Value number {@code n} of a key. It is the same in all types of whole numbers. */
  String key(int n, Dice dice) {
    return switch (this) {
      case SMALLINT, INT, BIGINT -> String.valueOf(n - 3);
      case HUGE_BIGINT -> String.valueOf((n - 3L) << 33);
      case DECIMAL_12_2, DECIMAL_25_2 -> n + ".25";
      case STRING -> n == 0 ? "" : (n % 4 == 3 ? "a longer key " : "k") + n;
      case VARCHAR, LONG_VARCHAR, CHAR -> "k" + n;
      case LCASE -> dice.any("k", "K") + n;
      case DATE -> LocalDate.of(1969, 12, 20).plusDays(n).toString();
      default -> throw new IllegalArgumentException(this + " is no type of a key");
    };
  }
}
