package org.sparkmolap.load;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import java.math.BigDecimal;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StringType;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.load.TextFile.Spot;

/** Looks at every value of a column of text, and then decides what the column holds. */
final class ColumnProfile {
  /** These mean NULL among numbers and dates. In text they stay: NA is also Namibia. */
  private static final Set<String> MISSING =
      Set.of("", "na", "n/a", "#n/a", "nan", "null", "none", "\\n", "-");

  /** 24-03-15 may well be a shortened ISO date. Few start 24/03/15 or 24.03.15 with the year. */
  private static final Pattern SHORT_ISO_DATE = Pattern.compile("\\d\\d-\\d\\d-\\d\\d(\\D.*)?");

  private final String name;
  private final @Nullable DataType expected;
  private final List<Reading> readings;
  private final boolean dateOrderIsGiven;
  private final Map<String, Tally> missingMarks = new TreeMap<>();
  private final Lookalikes lookalikes;
  private @Nullable Spot firstValue;

  /**
   * @param spellings those that the column may have
   * @param expected the type that the table or the user asks for, if either does
   */
  ColumnProfile(
      String name, Set<Spelling> spellings, @Nullable DataType expected, ReadOptions options) {
    this.name = name;
    this.expected = expected;
    this.lookalikes = new Lookalikes(name);
    this.dateOrderIsGiven = options.dateOrder != null;
    this.readings =
        spellings.stream()
            .filter(spelling -> !(expected instanceof StringType) && spelling.isAllowedBy(options))
            .map(spelling -> new Reading(spelling, expected))
            .toList();
  }

  static boolean isMissingMark(String text) {
    return text.length() <= 4 && MISSING.contains(text.toLowerCase(Locale.ROOT));
  }

  void add(Spot field) {
    String text = TextColumn.trim(field.value());
    if (isMissingMark(text)) {
      missingMarks.computeIfAbsent(text, mark -> new Tally()).add(field);
      return;
    }
    Spot spot = new Spot(field.file(), field.line(), text);
    firstValue = firstValue == null ? spot : firstValue;
    lookalikes.add(text);
    for (int i = 0; i < readings.size(); i++) {
      readings.get(i).add(spot, readings.subList(0, i));
    }
  }

  /** The spellings that these columns prove their file to use, since no other fits. */
  static Set<Spelling> proven(Collection<ColumnProfile> columns) {
    return columns.stream()
        .map(ColumnProfile::candidates)
        .filter(candidates -> candidates.size() == 1)
        .map(candidates -> candidates.get(0).spelling)
        .collect(toSet());
  }

  /** Whether the column is of numbers that are all written as 1.0 is. */
  boolean holdsWholeNumbersWithOnePlace() {
    return candidates().stream()
        .anyMatch(
            one -> one.spelling == Spelling.DECIMAL_POINT && one.digits.areWholeWithOnePlace());
  }

  /**
   * @param preferred settles between two spellings that both fit
   */
  TextColumn decide(Predicate<Spelling> preferred, Consumer<String> notes) {
    List<Reading> candidates = candidates();
    if (firstValue == null && expected != null && !(expected instanceof StringType)) {
      noteMissing(notes);
      return new TextColumn(name, expected, text -> null);
    }
    if (candidates.isEmpty()) {
      explainText(notes);
      return TextColumn.text(name);
    }
    Reading chosen = settle(candidates, preferred);
    checkYearFirst(chosen, notes);
    lookalikes.reportSerialDates(Objects.requireNonNull(firstValue), notes);
    if (chosen.spelling == Spelling.DECIMAL_COMMA || chosen.spelling == Spelling.MONTH_FIRST) {
      notes.accept(name + " holds " + chosen.spelling.description);
    }
    chosen
        .firstDressedNumber()
        .or(() -> disagreement(chosen, candidates))
        .ifPresent(
            spot ->
                notes.accept(readAs(spot, chosen) + " (--text keeps a column as it is written)"));
    noteMissing(notes);
    return new TextColumn(name, chosen.type().orElseThrow(), chosen.spelling::parse);
  }

  /** Any day is also a year of two digits, so that only the user can put the year first. */
  private List<Reading> candidates() {
    return readings.stream()
        .filter(reading -> reading.type().isPresent())
        .filter(reading -> dateOrderIsGiven || reading.spelling != Spelling.YEAR_FIRST)
        .toList();
  }

  /** The reading with the year first, if it fits and the user has not said. */
  private Optional<Reading> possibleYearFirst() {
    return readings.stream()
        .filter(reading -> !dateOrderIsGiven && reading.spelling == Spelling.YEAR_FIRST)
        .filter(reading -> reading.type().isPresent())
        .findFirst();
  }

  private Reading settle(List<Reading> candidates, Predicate<Spelling> preferred) {
    Optional<Spot> ambiguous = disagreement(candidates.get(0), candidates);
    if (ambiguous.isEmpty()) {
      return candidates.get(0);
    }
    List<Reading> chosen = candidates.stream().filter(one -> preferred.test(one.spelling)).toList();
    if (chosen.size() != 1) {
      throw ambiguity(ambiguous.get());
    }
    return chosen.get(0);
  }

  private void checkYearFirst(Reading chosen, Consumer<String> notes) {
    Spot spot = possibleYearFirst().flatMap(chosen::firstDisagreement).orElse(null);
    if (spot == null) {
      return;
    }
    if (SHORT_ISO_DATE.matcher(spot.value()).matches()) {
      throw ambiguity(spot);
    }
    notes.accept(readAs(spot, chosen) + " (if the year comes first, pass --date-order ymd)");
  }

  private static Optional<Spot> disagreement(Reading reading, List<Reading> others) {
    return others.stream().flatMap(other -> reading.firstDisagreement(other).stream()).findFirst();
  }

  private LoadException ambiguity(Spot spot) {
    List<Reading> fitting = readings.stream().filter(one -> one.type().isPresent()).toList();
    return spot.fault(
        "has %s in column %s, which may be %s, and no other value settles it. Pass %s."
            .formatted(
                spot.quoted(),
                name,
                fitting.stream().map(one -> shown(spot, one)).collect(joining(" or ")),
                fitting.stream().map(one -> one.spelling.flag()).collect(joining(" or "))));
  }

  private String readAs(Spot spot, Reading reading) {
    return "%s: %s on %s is read as %s"
        .formatted(name, spot.quoted(), spot.place(), shown(spot, reading));
  }

  private static String shown(Spot spot, Reading reading) {
    Object value = reading.spelling.parse(spot.value());
    return value instanceof BigDecimal number ? number.toPlainString() : String.valueOf(value);
  }

  private void noteMissing(Consumer<String> notes) {
    missingMarks.forEach(
        (mark, tally) ->
            tally.report(
                "%s: %s is read as NULL".formatted(name, mark.isEmpty() ? "blank text" : mark),
                notes));
  }

  private void explainText(Consumer<String> notes) {
    Reading best = readings.stream().max(Comparator.comparingLong(Reading::fits)).orElse(null);
    if (best != null && firstValue != null) {
      explainMisfit(best, firstValue, notes);
    }
    missingMarks.forEach(
        (mark, tally) -> {
          if (!mark.isEmpty()) {
            notes.accept(
                "%s: %s stays text, first on %s (in CSV, --null makes it NULL)"
                    .formatted(name, mark, tally.first().orElseThrow().place()));
          }
        });
  }

  private void explainMisfit(Reading best, Spot first, Consumer<String> notes) {
    Spot stray = best.firstMisfit();
    if (stray == null) {
      String why =
          possibleYearFirst().isPresent()
              ? "its values are dates only with --date-order ymd"
              : "no one type holds all of its " + best.spelling.description + " exactly";
      if (expected != null) {
        throw first
            .file()
            .fault(
                "its column %s is %s in the table, but %s. Mend that, or load into a new table."
                    .formatted(name, expected.sql(), why));
      }
      notes.accept(name + " is kept as text: " + why);
    } else if (expected != null) {
      throw stray.fault(
          "has %s in column %s, which is %s in the table. Mend it, or in CSV pass it as --null."
              .formatted(stray.quoted(), name, expected.sql()));
    } else if (best.fitsMost()) {
      notes.accept(
          "%s is kept as text: most values are %s, but %s has %s"
              .formatted(name, best.spelling.description, stray.place(), stray.quoted()));
    } else {
      lookalikes.reportQuantities(first, notes);
    }
  }
}
