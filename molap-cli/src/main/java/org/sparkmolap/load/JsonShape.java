package org.sparkmolap.load;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.load.TextFile.Spot;

/**
 * Looks at every value at one place in JSON rows, and then gives the type that holds them. Spark's
 * own inference either rounds decimals, or also takes the string "007" for the number 7.
 */
final class JsonShape {
  private static final int MAX_FIELDS = 10_000;

  private enum Kind {
    NUMBER("a number"),
    BOOLEAN("a boolean"),
    TEXT("text"),
    ARRAY("an array"),
    OBJECT("an object");

    final String description;

    Kind(String description) {
      this.description = description;
    }
  }

  private final String path;
  private final Map<Kind, Long> firstLines = new EnumMap<>(Kind.class);
  private final Map<String, JsonShape> fields = new LinkedHashMap<>();
  private @Nullable JsonShape elements;
  private final Digits digits = new Digits();
  private boolean hasExponents;
  private long notANumbers;
  private long firstNotANumberLine;

  /**
   * @param path such as {@code address.zip}; empty for the rows themselves
   */
  JsonShape(String path) {
    this.path = path;
  }

  /**
   * Reads the object at which the parser stands.
   *
   * @param strings is told each of its own fields that holds a string
   */
  void addObject(JsonFile file, JsonParser in, BiConsumer<String, Spot> strings)
      throws IOException {
    while (in.nextToken() == JsonToken.FIELD_NAME) {
      String name = in.currentName();
      JsonShape field =
          fields.computeIfAbsent(
              name, key -> new JsonShape(path.isEmpty() ? key : path + "." + key));
      if (fields.size() > MAX_FIELDS) {
        throw file.spot(in)
            .fault("has one more field than the %d that a table may have.".formatted(MAX_FIELDS));
      }
      if (in.nextToken() == JsonToken.VALUE_STRING) {
        strings.accept(name, file.spot(in));
      }
      field.add(file, in);
    }
  }

  /** In the order in which they first came. */
  Map<String, JsonShape> fields() {
    return fields;
  }

  boolean holdsOnlyTextOrNull() {
    return notANumbers == 0 && firstLines.keySet().stream().allMatch(Kind.TEXT::equals);
  }

  DataType type(Consumer<String> notes) {
    if (notANumbers > 0) {
      notes.accept(ColumnProfile.readAsNull(path, "NaN", notANumbers, firstNotANumberLine));
    }
    if (firstLines.size() > 1) {
      notes.accept(
          firstLines.entrySet().stream()
              .sorted(Map.Entry.comparingByValue())
              .map(first -> "line " + first.getValue() + " has " + first.getKey().description)
              .collect(joining(", ", path + " is kept as text: ", "")));
      return DataTypes.StringType;
    }
    if (firstLines.containsKey(Kind.NUMBER) || (firstLines.isEmpty() && notANumbers > 0)) {
      return hasExponents ? DataTypes.DoubleType : exactType(notes);
    }
    if (elements != null) {
      return DataTypes.createArrayType(elements.type(notes));
    }
    if (!fields.isEmpty()) {
      StructType struct = new StructType();
      for (Map.Entry<String, JsonShape> field : fields.entrySet()) {
        struct = struct.add(field.getKey(), field.getValue().type(notes));
      }
      return struct;
    }
    return firstLines.containsKey(Kind.BOOLEAN) ? DataTypes.BooleanType : DataTypes.StringType;
  }

  private DataType exactType(Consumer<String> notes) {
    if (digits.type().isEmpty()) {
      notes.accept(path + " is kept as text: its numbers have too many digits for a DECIMAL");
    }
    return digits.type().orElse(DataTypes.StringType);
  }

  private void add(JsonFile file, JsonParser in) throws IOException {
    long line = JsonFile.line(in);
    switch (in.currentToken()) {
      case VALUE_NULL -> {}
      case VALUE_STRING -> firstLines.putIfAbsent(Kind.TEXT, line);
      case VALUE_TRUE, VALUE_FALSE -> firstLines.putIfAbsent(Kind.BOOLEAN, line);
      case START_OBJECT -> {
        firstLines.putIfAbsent(Kind.OBJECT, line);
        addObject(file, in, (name, string) -> {});
      }
      case START_ARRAY -> {
        firstLines.putIfAbsent(Kind.ARRAY, line);
        JsonShape each = elements == null ? new JsonShape(path + "[]") : elements;
        elements = each;
        while (in.nextToken() != JsonToken.END_ARRAY) {
          each.add(file, in);
        }
      }
      default -> addNumber(file.spot(in));
    }
  }

  private void addNumber(Spot number) {
    String text = number.value();
    if (text.equals("NaN")) {
      firstNotANumberLine = notANumbers++ == 0 ? number.line() : firstNotANumberLine;
      return;
    }
    if (!Character.isDigit(text.charAt(text.length() - 1))) {
      throw number.fault("holds " + text + ", which is no number in JSON. Write a number or null.");
    }
    firstLines.putIfAbsent(Kind.NUMBER, number.line());
    if (text.contains("e") || text.contains("E")) {
      hasExponents = true;
    } else {
      digits.add(new BigDecimal(text));
    }
  }
}
