package org.sparkmolap.load;

import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.HashSet;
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
  private final Set<Class<?>> kinds = new HashSet<>();
  private long fits;
  private long misfits;
  private @Nullable Spot firstMisfit;
  private final Digits digits = new Digits();

  Reading(Spelling spelling) {
    this.spelling = spelling;
  }

  /** Returns the value, or null if the text does not fit. */
  @Nullable Object add(Spot text) {
    if (misfits > PATIENCE && !fitsMost()) {
      return null;
    }
    Object value = spelling.parse(text.value());
    if (value == null) {
      firstMisfit = misfits++ == 0 ? text : firstMisfit;
      return null;
    }
    fits++;
    kinds.add(value.getClass());
    if (value instanceof BigDecimal number) {
      digits.add(number);
    }
    return value;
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
    if (kinds.contains(Double.class)) {
      return Optional.of(DataTypes.DoubleType);
    }
    return kinds.contains(Boolean.class) ? Optional.of(DataTypes.BooleanType) : digits.type();
  }
}
