package org.sparkmolap.cube;

import java.util.OptionalLong;
import java.util.function.ToLongFunction;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.internal.SQLConf;
import org.sparkmolap.plan.Switch;

/** The session's settings for cubes. */
record CubeSettings(SQLConf conf) {
  static final Switch ENABLED = new Switch("spark.molap.cube.enabled");
  static final String MAX_CELLS = "spark.molap.cube.maxCells";
  static final String THREADS = "spark.molap.cube.threads";
  static final String TASK_MEMORY = "spark.molap.cube.taskMemory";

  static CubeSettings of(SparkSession spark) {
    return new CubeSettings(spark.sessionState().conf());
  }

  long maxCells() {
    return positive(MAX_CELLS, Long::parseLong, "a positive number").orElse(100_000_000);
  }

  OptionalLong threads() {
    return positive(THREADS, Short::parseShort, "a positive number");
  }

  OptionalLong taskMemory() {
    return positive(
        TASK_MEMORY,
        org.apache.spark.network.util.JavaUtils::byteStringAsBytes,
        "a size such as 256m");
  }

  private OptionalLong positive(String key, ToLongFunction<String> parser, String expected) {
    if (!conf.contains(key)) {
      return OptionalLong.empty();
    }
    String text = conf.getConfString(key).strip();
    long value;
    try {
      value = parser.applyAsLong(text);
    } catch (NumberFormatException e) {
      throw invalid(key, text, expected);
    }
    if (value <= 0) {
      throw invalid(key, text, expected);
    }
    return OptionalLong.of(value);
  }

  private static IllegalArgumentException invalid(String key, String value, String expected) {
    return new IllegalArgumentException(
        "Cannot use setting %s: it is '%s'. Set it to %s.".formatted(key, value, expected));
  }
}
