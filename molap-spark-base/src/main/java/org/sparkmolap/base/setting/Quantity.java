package org.sparkmolap.base.setting;

import java.util.OptionalLong;
import java.util.function.ToLongFunction;
import org.apache.spark.network.util.JavaUtils;
import org.apache.spark.sql.internal.SQLConf;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.base.error.BaseError;
import org.sparkmolap.base.error.ErrorMessage;

/** A setting or option that holds a count, or a size such as 256m. */
public final class Quantity {
  private enum Kind {
    COUNT("a whole number", Long::parseLong),
    SIZE("a size", JavaUtils::byteStringAsBytes);

    private final String noun;

    @SuppressWarnings("ImmutableEnumChecker") // Both parsers are static methods.
    private final ToLongFunction<String> parser;

    Kind(String noun, ToLongFunction<String> parser) {
      this.noun = noun;
      this.parser = parser;
    }
  }

  private final String key;
  private final Kind kind;
  private final String example;
  private final String least;
  private final @Nullable String most;

  private Quantity(String key, Kind kind, String example, String least, @Nullable String most) {
    this.key = key;
    this.kind = kind;
    this.example = example;
    this.least = least;
    this.most = most;
  }

  /** A number of 0 or more. The refusal of a bad value shows the example. */
  public static Quantity count(String key, String example) {
    return new Quantity(key, Kind.COUNT, example, "0", null);
  }

  /** A number of bytes, with or without a suffix. The refusal of a bad value shows the example. */
  public static Quantity size(String key, String example) {
    return new Quantity(key, Kind.SIZE, example, "0", null);
  }

  public Quantity positive() {
    return new Quantity(key, kind, example, "1", most);
  }

  /** The bounds are included, and written as a user would write them. */
  public Quantity between(String lower, String upper) {
    return new Quantity(key, kind, example, lower, upper);
  }

  /** Empty unless the session sets it. */
  public OptionalLong in(SQLConf conf) {
    return conf.contains(key)
        ? OptionalLong.of(parse(conf.getConfString(key)))
        : OptionalLong.empty();
  }

  public long parse(String text) {
    long value;
    try {
      value = kind.parser.applyAsLong(text.strip());
    } catch (IllegalArgumentException e) {
      throw refusal(text).illegalArgument(e);
    }
    if (value < kind.parser.applyAsLong(least)
        || (most != null && value > kind.parser.applyAsLong(most))) {
      throw refusal(text).illegalArgument();
    }
    return value;
  }

  private ErrorMessage refusal(String text) {
    String range = most == null ? "of " + least + " or more" : "from " + least + " to " + most;
    return BaseError.INVALID_QUANTITY.with(key, text, kind.noun, range, example);
  }
}
