package org.sparkmolap.load;

import java.util.EnumSet;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.load.CsvRecords.Field;
import org.sparkmolap.load.CsvRecords.Line;
import org.sparkmolap.load.TextFile.Spot;

/** Decides what the quotes, spaces and empty fields of one CSV column mean. */
final class CsvColumn {
  final ColumnProfile profile;
  private final String name;
  private final int index;
  private final boolean isNew;
  private final ReadOptions options;
  private final Tally trimmed = new Tally();
  private final Tally changedLineBreaks = new Tally();
  private final Tally quotedEmpties = new Tally();
  private final Tally bareNas = new Tally();
  private boolean hasEmpties;

  /** R quotes all text, the text NA too, and leaves bare the NA that marks a missing value. */
  private boolean quotesAsR = true;

  private boolean quotedEmptyIsText;

  /**
   * @param expected the type that the table or the user asks for, if either does
   */
  CsvColumn(String name, int index, @Nullable DataType expected, ReadOptions options) {
    this.profile = new ColumnProfile(name, EnumSet.allOf(Spelling.class), expected, options);
    this.name = name;
    this.index = index;
    this.isNew = expected == null;
    this.options = options;
  }

  void add(CsvFile file, Line row) {
    Field field = row.fields().get(index);
    String text = text(row);
    Spot spot = file.spot(row, text);
    if (!text.equals(field.text())) {
      (field.quoted() ? changedLineBreaks : trimmed).add(spot);
    }
    if (options.nulls.contains(field.value())) {
      return;
    }
    if (text.isEmpty()) {
      hasEmpties = true;
      if (field.quoted()) {
        quotedEmpties.add(spot);
      }
    } else if (isBareNa(field) && file.quotesItsHeader()) {
      bareNas.add(spot);
    } else {
      quotesAsR &= field.quoted() && file.quotesItsHeader();
      profile.add(spot);
    }
  }

  /**
   * @param quotesTell whether the files leave some fields bare, so that {@code ""} is no NULL
   */
  TextColumn decide(Predicate<Spelling> preferred, boolean quotesTell, Consumer<String> notes) {
    quotedEmptyIsText = quotesTell;
    TextColumn column = profile.decide(preferred, notes);
    boolean naIsNull = quotesAsR || !column.isText();
    bareNas.report(
        name + (naIsNull ? ": NA without quotes is read as NULL" : ": NA stays text"), notes);
    trimmed.report(
        name
            + ": spaces around values are dropped"
            + (column.isText() ? " without --keep-spaces" : ""),
        notes);
    if (column.isText()) {
      changedLineBreaks.report(name + ": line breaks become \\n without --keep-spaces", notes);
      if (!quotesTell) {
        quotedEmpties.report(name + ": \"\" is read as NULL, since every field is quoted", notes);
      }
    } else if (isNew && hasEmpties && profile.holdsWholeNumbersWithOnePlace()) {
      // pandas makes floats of a column of integers as soon as one is missing.
      notes.accept(name + " holds whole numbers: all end in .0, and some are missing");
      return new TextColumn(name, DataTypes.LongType, column.parser());
    }
    return column;
  }

  /** The row's text in this column, or null for NULL. Only after {@link #decide}. */
  @Nullable String value(Line row) {
    Field field = row.fields().get(index);
    String text = text(row);
    boolean missing =
        text.isEmpty() ? !(field.quoted() && quotedEmptyIsText) : quotesAsR && isBareNa(field);
    return missing || options.nulls.contains(field.value()) ? null : text;
  }

  private String text(Line row) {
    Field field = row.fields().get(index);
    if (options.keepSpaces) {
      return field.text();
    }
    // Whatever gave the records this ending gave it to the line breaks inside them too.
    return field.quoted() ? field.text().replace(row.ending(), "\n") : field.value();
  }

  private static boolean isBareNa(Field field) {
    return !field.quoted() && field.text().equals("NA");
  }
}
