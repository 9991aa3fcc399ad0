package org.sparkmolap.load;

import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.sparkmolap.load.TextFile.Spot;

/** Points out a column that is read as it is written, where its author likely meant more. */
final class Lookalikes {
  /** In any digits, perhaps with a currency or a unit. */
  private static final Pattern QUANTITY =
      Pattern.compile("[-+－]?\\p{Sc}?\\h?-?\\p{Nd}[\\p{Nd}.,．，\\h]*+([\\p{Sc}%]|°?\\p{L}{1,4})?");

  /** A spreadsheet's count of days, for 1954 to 2064. */
  private static final Pattern SERIAL_DATE = Pattern.compile("[2-5]\\d{4}([.,]\\d+)?");

  private static final Pattern NAME_OF_A_DATE =
      Pattern.compile("(?i)(.*[_ ])?(date|day|datum|fecha|at|on)([_ ].*)?|.*(?-i:Date)");

  private final String column;
  private boolean allQuantities = true;
  private boolean allSerialDates;

  Lookalikes(String column) {
    this.column = column;
    allSerialDates = NAME_OF_A_DATE.matcher(column).matches();
  }

  void add(String text) {
    allQuantities = allQuantities && QUANTITY.matcher(text).matches();
    allSerialDates = allSerialDates && SERIAL_DATE.matcher(text).matches();
  }

  /** For a column that became text. */
  void reportQuantities(Spot first, Consumer<String> notes) {
    if (allQuantities) {
      notes.accept(
          "%s is kept as text: its values, such as %s on %s, are not written as plain numbers"
              .formatted(column, first.quoted(), first.place()));
    }
  }

  /** For a column that became numbers. */
  void reportSerialDates(Spot first, Consumer<String> notes) {
    if (allSerialDates) {
      notes.accept(
          "%s stays numbers; if %s on %s is a spreadsheet's date, add it as days to 1899-12-30"
              .formatted(column, first.quoted(), first.place()));
    }
  }
}
