package org.sparkmolap.load;

import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.load.CsvRecords.Dialect;
import org.sparkmolap.load.CsvRecords.Field;
import org.sparkmolap.load.CsvRecords.Line;
import org.sparkmolap.load.ReadOptions.Escape;
import org.sparkmolap.load.TextFile.Spot;

/**
 * A CSV file whose dialect and header are known.
 *
 * @param firstLine that of the header, or else of the first row
 */
record CsvFile(
    TextFile file, Dialect dialect, long firstLine, @Nullable Line header, List<String> columns) {
  interface RowConsumer {
    void accept(Line row) throws IOException;
  }

  /**
   * Every row has a field for each column, and at most empty ones after those.
   *
   * @param leftOut is told of each record that could be a row of NULLs, and is not taken for one
   */
  void forEachRow(RowConsumer consumer, Consumer<Spot> leftOut) throws IOException {
    // A spreadsheet pads its table with empty rows. Spark writes only the rows that it has.
    boolean keepsEmptyRows = file.isNamedBySpark();
    try (CsvRecords records = new CsvRecords(file, dialect, firstLine)) {
      if (header != null) {
        records.next();
      }
      for (Line row = records.next(); row != null; row = records.next()) {
        boolean isShort = row.fields().size() < columns.size();
        if (row.width() > 0 && (isShort || row.width() > columns.size())) {
          Spot spot = spot(row, String.join(dialect.delimiter(), row.values()));
          throw spot.fault(
              "has %d fields, but the table has %d columns: %s. Mend the line, or pass --delimiter or --header-line."
                  .formatted(row.fields().size(), columns.size(), spot.quoted()));
        }
        if (isShort) {
          continue;
        }
        if (row.width() > 0 || keepsEmptyRows || isLoneQuotedField(row)) {
          consumer.accept(row);
        } else {
          leftOut.accept(spot(row, ""));
        }
      }
    }
  }

  Spot spot(Line row, String value) {
    return new Spot(file, row.number(), value);
  }

  /** As R does, which then quotes all text too. */
  boolean quotesItsHeader() {
    return header != null && header.fields().stream().allMatch(Field::quoted);
  }

  @Override
  public String toString() {
    return "CSV in %s, fields separated by %s, %s%s"
        .formatted(
            dialect.encoding(),
            dialect.delimiter().equals("\t") ? "tabs" : "'" + dialect.delimiter() + "'",
            dialect.escape() == Escape.BACKSLASH ? "quotes escaped by a backslash, " : "",
            header == null ? "no header" : "header on line " + header.number());
  }

  /** How pandas writes a row whose only value is missing, so that it is no empty line. */
  private static boolean isLoneQuotedField(Line row) {
    return row.fields().size() == 1 && row.fields().get(0).quoted();
  }
}
