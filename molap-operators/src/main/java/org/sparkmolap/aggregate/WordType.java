package org.sparkmolap.aggregate;

import java.util.Optional;
import org.apache.spark.sql.catalyst.expressions.codegen.CodeGenerator;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DecimalType;
import org.sparkmolap.aggregate.decimal.Unscaled;
import org.sparkmolap.aggregate.decimal.UnscaledCode;

/**
 * How generated code keeps a value in the low bits of a long.
 *
 * @param bits the bits that a value takes; those above are 0
 * @param toWord code from a value to its word, with the value as {@code %s}
 * @param fromWord code from a word, whose other bits may be anything, to its value
 */
record WordType(int bits, String toWord, String fromWord) {
  /** Empty for a type that does not fit a long. */
  static Optional<WordType> of(DataType type) {
    if (type instanceof DecimalType decimal) {
      String digits = decimal.precision() + ", " + decimal.scale();
      return Optional.of(
              new WordType(
                  64,
                  UnscaledCode.ofNarrowType("%s", decimal),
                  "Decimal.createUnsafe(%s, " + digits + ")"))
          .filter(ignored -> decimal.precision() <= Unscaled.MAX_DIGITS && decimal.scale() >= 0);
    }
    return Optional.ofNullable(
        switch (CodeGenerator.javaType(type)) {
          case "boolean" -> new WordType(1, "(%s ? 1L : 0L)", "((%s & 1L) != 0L)");
          case "byte" -> new WordType(8, "(%s & 0xFFL)", "((byte) %s)");
          case "short" -> new WordType(16, "(%s & 0xFFFFL)", "((short) %s)");
          case "int" -> new WordType(32, "(%s & 0xFFFFFFFFL)", "((int) %s)");
          case "long" -> new WordType(64, "%s", "%s");
          case "float" ->
              new WordType(
                  32,
                  "(Float.floatToRawIntBits(%s) & 0xFFFFFFFFL)",
                  "Float.intBitsToFloat((int) %s)");
          case "double" ->
              new WordType(64, "Double.doubleToRawLongBits(%s)", "Double.longBitsToDouble(%s)");
          default -> null;
        });
  }

  String encode(Object value) {
    return toWord.formatted(value);
  }

  String decode(String word) {
    return fromWord.formatted(word);
  }
}
