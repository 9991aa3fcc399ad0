package org.sparkmolap.load;

import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.temporal.Temporal;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.load.TextFile.Spot;

/** How well one spelling fits the values of one column so far, and the type that they need. */
final class Reading {
  /** After this many misfits, a spelling that fits less than half of the values is given up. */
  private static final int PATIENCE = 50;

  final Spelling spelling;
  final Digits digits = new Digits();
  private final @Nullable DataType expected;
  private final Set<Class<?>> kinds = new HashSet<>();
  private long fits;
  private long misfits;
  private @Nullable Spot firstMisfit;
  private @Nullable Spot firstDressedNumber;
  private final Map<Spelling, Spot> disagreements = new EnumMap<>(Spelling.class);

  /** The value of the text that was added last, or null if it did not fit. */
  private @Nullable Object last;

  /**
   * @param expected the type of the table's column, if the rows will join one
   */
  Reading(Spelling spelling, @Nullable DataType expected) {
    this.spelling = spelling;
    this.expected = expected;
  }

  /**
   * @param earlier the column's readings that have just been given the same text
   */
  void add(Spot text, List<Reading> earlier) {
    last = null;
    if (misfits > PATIENCE && !fitsMost()) {
      return;
    }
    Object value = parse(text.value(), earlier);
    if (value == null) {
      firstMisfit = misfits++ == 0 ? text : firstMisfit;
      return;
    }
    last = value;
    fits++;
    kinds.add(value.getClass());
    if (value instanceof BigDecimal number) {
      digits.add(number, text.value());
      if (firstDressedNumber == null && Numbers.isDressed(text.value(), number)) {
        firstDressedNumber = text;
      }
    } else if (value instanceof Double) {
      digits.addInfinity();
    }
    for (Reading other : earlier) {
      if (other.last != null && !other.last.equals(value)) {
        disagreements.putIfAbsent(other.spelling, text);
        other.disagreements.putIfAbsent(spelling, text);
      }
    }
  }

  /** Parsing a date is the slowest part of a load, and all orders read an ISO date alike. */
  private @Nullable Object parse(String text, List<Reading> earlier) {
    Object before = earlier.isEmpty() ? null : earlier.get(earlier.size() - 1).last;
    return before instanceof Temporal && Dates.startsWithWholeYear(text)
        ? before
        : spelling.parse(text);
  }

  /** The first text that both read, as different values. */
  Optional<Spot> firstDisagreement(Reading other) {
    return Optional.ofNullable(disagreements.get(other.spelling));
  }

  /** The first number that may be something else: 101,102 a list, (5) a footnote. */
  Optional<Spot> firstDressedNumber() {
    return Optional.ofNullable(firstDressedNumber);
  }

  long fits() {
    return fits;
  }

  boolean fitsMost() {
    return fits > 0 && fits >= misfits;
  }

  @Nullable Spot firstMisfit() {
    return firstMisfit;
  }

  /** The type that holds every value without loss, if there is one. */
  Optional<DataType> type() {
    if (fits == 0 || misfits > 0) {
      return Optional.empty();
    }
    if (kinds.contains(Instant.class)) {
      return Optional.of(DataTypes.TimestampType).filter(type -> kinds.size() == 1);
    }
    if (kinds.contains(LocalDateTime.class)) {
      return Optional.of(DataTypes.TimestampNTZType);
    }
    if (kinds.contains(LocalDate.class)) {
      return Optional.of(DataTypes.DateType);
    }
    return kinds.contains(Boolean.class)
        ? Optional.of(DataTypes.BooleanType)
        : digits.type(expected);
  }
}
