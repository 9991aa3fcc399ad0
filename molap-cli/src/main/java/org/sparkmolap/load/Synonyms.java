package org.sparkmolap.load;

import com.google.common.base.CharMatcher;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.load.TextFile.Spot;

/**
 * Finds different texts that become one value in a column of a table, such as 3.1 and 3.10.
 *
 * <p>It remembers the first text of each value, as far as its room goes. Beyond that, a column is
 * known to have no synonyms only if all of it is written in one way; of any other it warns.
 */
final class Synonyms {
  /** For all columns together: about 100 MB. */
  static final int REMEMBERED_VALUES = 400_000;

  /** So that a column of few values is compared in full, whatever the others take. */
  private static final int OWN_VALUES = 100;

  private static final CharMatcher DIGIT = CharMatcher.inRange('0', '9');

  private final Map<String, Column> columns = new LinkedHashMap<>();
  private int room;

  Synonyms(int room) {
    this.room = room;
  }

  /**
   * @param value what the text becomes; a number with the scale in which it was written
   */
  void add(String column, Spot text, Object value) {
    columns.computeIfAbsent(column, name -> new Column()).add(text, value);
  }

  void report(Consumer<String> notes) {
    columns.forEach(
        (name, column) -> {
          String finding = column.finding();
          if (finding != null) {
            notes.accept(
                "%s: %s (--text keeps a column as it is written)".formatted(name, finding));
          }
        });
  }

  private final class Column {
    private final Map<Object, Spot> firstTexts = new HashMap<>();
    private boolean forgotSome;
    private @Nullable String found;
    private @Nullable String firstNotation;
    private boolean mixesNotations;
    private int leastScale = Integer.MAX_VALUE;

    /** The most places of a number whose fraction ends in a zero. */
    private int paddedScale;

    void add(Spot text, Object value) {
      if (found != null) {
        return;
      }
      Object key = value instanceof BigDecimal number ? number.stripTrailingZeros() : value;
      Spot first = firstTexts.get(key);
      if (first == null) {
        remember(key, text);
        addNotation(text.value(), value);
      } else if (!first.value().equals(text.value())) {
        found =
            "%s on %s and %s on %s become one value"
                .formatted(first.quoted(), first.place(), text.quoted(), text.place());
      }
    }

    @Nullable String finding() {
      if (found == null && forgotSome && (mixesNotations || paddedScale > leastScale)) {
        return "its values are written in several ways, and are too many to compare, so different texts may become one value";
      }
      return found;
    }

    private void remember(Object key, Spot text) {
      if (firstTexts.size() < OWN_VALUES || room > 0) {
        room--;
        firstTexts.put(key, text);
      } else {
        forgotSome = true;
      }
    }

    private void addNotation(String text, Object value) {
      if (mixesNotations) {
        return;
      }
      String notation;
      if (value instanceof BigDecimal number) {
        notation = "";
        mixesNotations = !text.replace(',', '.').equals(number.toPlainString());
        leastScale = Math.min(leastScale, number.scale());
        paddedScale = Math.max(paddedScale, text.endsWith("0") ? number.scale() : 0);
      } else {
        // An offset's digits belong to the notation: with another, one instant has another text.
        int offset =
            value instanceof Instant ? Math.max(text.lastIndexOf('+'), zoneMinus(text)) : -1;
        notation = DIGIT.replaceFrom(text, '0') + (offset < 0 ? "" : text.substring(offset));
        mixesNotations = value instanceof Double;
      }
      firstNotation = firstNotation == null ? notation : firstNotation;
      mixesNotations |= !notation.equals(firstNotation);
    }
  }

  private static int zoneMinus(String timestamp) {
    return timestamp.indexOf('-', timestamp.indexOf(':'));
  }
}
