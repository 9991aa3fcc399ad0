package org.sparkmolap.load;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.load.TextFile.Spot;

/**
 * Looks at every value at one place in JSON rows, gives the type that holds them, and then writes
 * them in it. Spark's own inference either rounds decimals, or also takes "007" for the number 7.
 */
final class JsonShape {
  private static final int MAX_FIELDS = 10_000;

  /** JSON has no dates. Any other string is meant as text. */
  private static final Set<Spelling> DATES =
      EnumSet.of(Spelling.DAY_FIRST, Spelling.MONTH_FIRST, Spelling.YEAR_FIRST);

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

  /** A field of the objects here. */
  private static final class Field {
    final Spot name;
    final JsonShape shape;
    @Nullable Spot otherName;
    long lastObject;

    Field(Spot name, JsonShape shape) {
      this.name = name;
      this.shape = shape;
    }
  }

  /**
   * What holds for all places of a table.
   *
   * @param caseSensitive whether Spark tells names apart by their case
   */
  record Rules(ReadOptions options, boolean caseSensitive) {
    String key(String name) {
      return caseSensitive ? name : name.toLowerCase(Locale.ROOT);
    }
  }

  private final String path;
  private final @Nullable DataType expected;
  private final Rules rules;

  /** Only a field of the row itself may hold dates. */
  private final Optional<ColumnProfile> strings;

  private final Map<Kind, Spot> firstOfKind = new EnumMap<>(Kind.class);
  private final Map<String, Field> fields = new LinkedHashMap<>();
  private @Nullable JsonShape elements;
  private final Digits digits = new Digits();
  private final Tally notANumbers = new Tally();
  private long objects;

  /** Set by {@link #decide}, unless the values are booleans, arrays or structs. */
  private @Nullable TextColumn column;

  /**
   * @param path such as {@code address.zip}
   * @param expected the type that the table or the user asks for, if either does
   */
  private JsonShape(String path, @Nullable DataType expected, Rules rules, boolean isColumn) {
    this.path = path;
    this.expected = expected;
    this.rules = rules;
    this.strings =
        isColumn
            ? Optional.of(new ColumnProfile(path, DATES, expected, rules.options()))
            : Optional.empty();
  }

  /** The shape of the rows themselves. */
  static JsonShape ofRows(StructType table, Rules rules) {
    return new JsonShape("", table, rules, false);
  }

  boolean hasFields() {
    return !fields.isEmpty();
  }

  /** Reads the value at which the parser stands. */
  void add(JsonFile file, JsonParser in) throws IOException {
    Spot spot = file.spot(in);
    switch (in.currentToken()) {
      case VALUE_NULL -> {}
      case VALUE_STRING -> {
        firstOfKind.putIfAbsent(Kind.TEXT, spot);
        strings.ifPresent(profile -> profile.add(spot));
      }
      case VALUE_TRUE, VALUE_FALSE -> firstOfKind.putIfAbsent(Kind.BOOLEAN, spot);
      case START_OBJECT -> {
        firstOfKind.putIfAbsent(Kind.OBJECT, spot);
        objects++;
        while (in.nextToken() == JsonToken.FIELD_NAME) {
          JsonShape field = field(file.spot(in));
          in.nextToken();
          field.add(file, in);
        }
      }
      case START_ARRAY -> {
        firstOfKind.putIfAbsent(Kind.ARRAY, spot);
        DataType each = expected instanceof ArrayType array ? array.elementType() : null;
        elements = elements == null ? new JsonShape(path + "[]", each, rules, false) : elements;
        while (in.nextToken() != JsonToken.END_ARRAY) {
          elements.add(file, in);
        }
      }
      default -> addNumber(spot);
    }
  }

  /** The struct of the objects here. */
  StructType decideFields(Consumer<String> notes) {
    Set<Spelling> proven =
        ColumnProfile.proven(
            fields.values().stream().flatMap(field -> field.shape.strings.stream()).toList());
    StructType struct = new StructType();
    for (Field field : fields.values()) {
      Spot other = field.otherName;
      if (other != null) {
        notes.accept(
            "the keys %s on %s and %s on %s become one column"
                .formatted(field.name.quoted(), field.name.place(), other.quoted(), other.place()));
      }
      struct = struct.add(field.name.value(), field.shape.decide(proven, notes));
    }
    return struct;
  }

  /** Writes the value at which the parser stands, in the type that was decided. */
  void write(JsonFile file, JsonParser in, Synonyms synonyms, JsonGenerator out)
      throws IOException {
    JsonToken token = in.currentToken();
    if (token == JsonToken.VALUE_NULL || (token.isNumeric() && in.getText().equals("NaN"))) {
      out.writeNull();
    } else if (column != null && token.isStructStart()) {
      out.writeString(JsonFile.asText(in));
    } else if (column != null) {
      column.write(file.spot(in), synonyms, out);
    } else if (token == JsonToken.START_OBJECT) {
      out.writeStartObject();
      while (in.nextToken() == JsonToken.FIELD_NAME) {
        Field field = Objects.requireNonNull(fields.get(rules.key(in.currentName())));
        out.writeFieldName(field.name.value());
        in.nextToken();
        field.shape.write(file, in, synonyms, out);
      }
      out.writeEndObject();
    } else if (token == JsonToken.START_ARRAY) {
      out.writeStartArray();
      while (in.nextToken() != JsonToken.END_ARRAY) {
        Objects.requireNonNull(elements).write(file, in, synonyms, out);
      }
      out.writeEndArray();
    } else {
      out.copyCurrentEvent(in);
    }
  }

  private DataType decide(Set<Spelling> proven, Consumer<String> notes) {
    notANumbers.report(path + ": NaN is read as NULL", notes);
    Set<Kind> kinds = firstOfKind.keySet();
    if (expected instanceof StringType) {
      column = TextColumn.text(path);
    } else if (kinds.size() > 1) {
      notes.accept(
          firstOfKind.entrySet().stream()
              .sorted(Comparator.comparingLong(first -> first.getValue().line()))
              .map(first -> first.getValue().place() + " has " + first.getKey().description)
              .collect(joining(", ", path + " is kept as text: ", "")));
      column = TextColumn.text(path);
    } else if (kinds.contains(Kind.NUMBER) || (kinds.isEmpty() && notANumbers.count() > 0)) {
      column = numbers(notes);
    } else if (elements != null) {
      return DataTypes.createArrayType(elements.decide(proven, notes));
    } else if (hasFields()) {
      return decideFields(notes);
    } else if (kinds.contains(Kind.BOOLEAN)) {
      return DataTypes.BooleanType;
    } else if (strings.isPresent() && !kinds.contains(Kind.OBJECT)) {
      column = strings.get().decide(proven::contains, notes);
    } else if (kinds.isEmpty() && expected != null) {
      return expected;
    } else {
      column = TextColumn.text(path);
    }
    return column.type();
  }

  private TextColumn numbers(Consumer<String> notes) {
    Optional<DataType> type = digits.type(expected);
    if (type.isEmpty()) {
      notes.accept(path + " is kept as text: no one type holds all of its numbers exactly");
      return TextColumn.text(path);
    }
    return new TextColumn(path, type.get(), BigDecimal::new);
  }

  private JsonShape field(Spot name) {
    Field field = fields.computeIfAbsent(rules.key(name.value()), key -> newField(name));
    if (fields.size() > MAX_FIELDS) {
      throw name.fault(
          "has one more field than the %d that a table may have. Write such keys as values."
              .formatted(MAX_FIELDS));
    }
    if (field.lastObject == objects) {
      throw name.fault(
          "has the key %s twice in one object, in upper or lower case. Rename or remove one."
              .formatted(name.quoted()));
    }
    field.lastObject = objects;
    if (field.otherName == null && !name.value().equals(field.name.value())) {
      field.otherName = name;
    }
    return field.shape;
  }

  private Field newField(Spot name) {
    boolean isColumn = path.isEmpty() && expected instanceof StructType;
    String inner = isColumn ? name.value() : path + "." + name.value();
    DataType type = rules.options().expectedType(inner, name.value(), expected);
    return new Field(name, new JsonShape(inner, type, rules, isColumn));
  }

  private void addNumber(Spot number) {
    String text = number.value();
    if (text.equals("NaN")) {
      notANumbers.add(number);
      return;
    }
    try {
      digits.add(new BigDecimal(text), text);
    } catch (NumberFormatException e) {
      throw number.fault("holds " + text + ", which is no number in JSON. Write a number or null.");
    }
    firstOfKind.putIfAbsent(Kind.NUMBER, number);
  }
}
