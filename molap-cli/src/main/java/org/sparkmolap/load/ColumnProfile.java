package org.sparkmolap.load;

import static java.util.stream.Collectors.toSet;

import java.math.BigDecimal;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.load.TextFile.Spot;

/** Looks at every value of a column of text, and then decides what the column holds. */
final class ColumnProfile {
  /** These mean NULL among numbers and dates. In text they stay: NA is also Namibia. */
  private static final Set<String> MISSING =
      Set.of("na", "n/a", "#n/a", "nan", "null", "none", "\\n", "-");

  private final String name;
  private final Optional<DataType> typed;
  private final List<Reading> readings;
  private final Set<String> missingMarks = new TreeSet<>();
  private long missing;
  private boolean hasValues;
  private long firstMissingLine;

  /** The first value that two spellings read differently. */
  private @Nullable Spot ambiguous;

  /**
   * @param spellings those that the column may have
   * @param table the columns of the table that the rows will join
   */
  ColumnProfile(String name, Set<Spelling> spellings, StructType table, ReadOptions options) {
    Optional<DataType> expected = expectedType(name, table, options);
    this.name = name;
    this.typed = expected.filter(type -> !(type instanceof StringType));
    boolean keepAsText = expected.isPresent() && typed.isEmpty();
    this.readings =
        spellings.stream()
            .filter(spelling -> !keepAsText && !spelling.rival().isChosenBy(options))
            .map(Reading::new)
            .toList();
  }

  void add(Spot field) {
    String text = TextColumn.trim(field.value());
    if (text.isEmpty()) {
      return;
    }
    if (text.length() <= 4 && MISSING.contains(text.toLowerCase(Locale.ROOT))) {
      firstMissingLine = missing++ == 0 ? field.line() : firstMissingLine;
      missingMarks.add(text);
      return;
    }
    hasValues = true;
    Spot spot = new Spot(field.file(), field.line(), text);
    Object earlier = null;
    for (Reading reading : readings) {
      Object value = reading.add(spot);
      if (ambiguous == null && value != null && earlier != null && !value.equals(earlier)) {
        ambiguous = spot;
      }
      earlier = value == null ? earlier : value;
    }
  }

  /** The spellings that these columns prove their file to use, since the rival does not fit. */
  static Set<Spelling> proven(Collection<ColumnProfile> columns) {
    return columns.stream()
        .map(ColumnProfile::fitting)
        .filter(fitting -> fitting.size() == 1)
        .map(fitting -> fitting.get(0).spelling)
        .collect(toSet());
  }

  static String readAsNull(String column, String marks, long count, long firstLine) {
    return "%s: %s is read as NULL (%d in all, first on line %d)"
        .formatted(column, marks, count, firstLine);
  }

  /**
   * @param preferred settles between two spellings that both fit
   */
  TextColumn decide(Predicate<Spelling> preferred, Consumer<String> notes) {
    List<Reading> fitting = fitting();
    if (!hasValues && typed.isPresent()) {
      noteMissing(notes);
      // No field parses, in this spelling or any other, so all are NULL.
      return new TextColumn(name, typed.get(), Spelling.BOOLEAN);
    }
    if (fitting.isEmpty()) {
      reportStray(notes);
      if (missing > 0) {
        notes.accept(
            "%s: %s stays text, first on line %d (in CSV, --null makes it NULL)"
                .formatted(name, String.join(" or ", missingMarks), firstMissingLine));
      }
      return TextColumn.text(name);
    }
    Reading chosen = fitting.size() == 1 || ambiguous == null ? fitting.get(0) : settle(preferred);
    if (chosen.spelling == Spelling.DECIMAL_COMMA || chosen.spelling == Spelling.MONTH_FIRST) {
      notes.accept(name + " holds " + chosen.spelling.description);
    } else if (ambiguous != null && fitting.size() > 1) {
      notes.accept("%s: %s is read as %s".formatted(name, ambiguous.quoted(), shown(chosen)));
    }
    noteMissing(notes);
    return new TextColumn(name, chosen.type().orElseThrow(), chosen.spelling);
  }

  private static Optional<DataType> expectedType(
      String column, StructType table, ReadOptions options) {
    if (options.textColumns.stream().anyMatch(column::equalsIgnoreCase)) {
      return Optional.of(DataTypes.StringType);
    }
    return Stream.of(table.fields())
        .filter(field -> field.name().equalsIgnoreCase(column))
        .map(StructField::dataType)
        .findFirst();
  }

  private void noteMissing(Consumer<String> notes) {
    if (missing > 0) {
      notes.accept(readAsNull(name, String.join(" or ", missingMarks), missing, firstMissingLine));
    }
  }

  private Reading settle(Predicate<Spelling> preferred) {
    List<Reading> both = fitting();
    List<Reading> chosen = both.stream().filter(one -> preferred.test(one.spelling)).toList();
    if (chosen.size() == 1) {
      return chosen.get(0);
    }
    Spot spot = Objects.requireNonNull(ambiguous);
    throw spot.fault(
        "has %s in column %s, which may be %s or %s, and no other value settles it. Pass %s or %s."
            .formatted(
                spot.quoted(),
                name,
                shown(both.get(0)),
                shown(both.get(1)),
                both.get(0).spelling.flag(),
                both.get(1).spelling.flag()));
  }

  private String shown(Reading reading) {
    Object value = reading.spelling.parse(Objects.requireNonNull(ambiguous).value());
    return value instanceof BigDecimal number ? number.toPlainString() : String.valueOf(value);
  }

  private void reportStray(Consumer<String> notes) {
    Reading best = readings.stream().max(Comparator.comparingLong(Reading::fits)).orElse(null);
    Spot stray = best == null ? null : best.firstMisfit();
    if (best == null || stray == null) {
      return;
    }
    if (typed.isPresent()) {
      throw stray.fault(
          "has %s in column %s, which is %s in the table. Mend it, or in CSV pass it as --null."
              .formatted(stray.quoted(), name, typed.get().sql()));
    }
    if (best.fitsMost()) {
      notes.accept(
          "%s is kept as text: most values are %s, but line %d has %s"
              .formatted(name, best.spelling.description, stray.line(), stray.quoted()));
    }
  }

  private List<Reading> fitting() {
    return readings.stream().filter(reading -> reading.type().isPresent()).toList();
  }
}
