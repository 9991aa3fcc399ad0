package org.sparkmolap.cli;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.hex;
import static org.apache.spark.sql.functions.struct;
import static org.apache.spark.sql.functions.to_json;

import com.univocity.parsers.csv.CsvWriter;
import com.univocity.parsers.csv.CsvWriterSettings;
import java.io.PrintWriter;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;

/** The ways to print a query's rows. */
enum RowFormat {
  /** Aligned columns, for people. It holds its rows in memory, and so shows only the first. */
  TABLE,
  /** Every value exactly, for programs. */
  CSV,
  /** CSV in which a spreadsheet takes text for text. */
  SPREADSHEET,
  /** One object on each line. */
  JSON;

  private static final int TABLE_ROWS = 1000;

  /**
   * Starts the query. The result prints it, and holds no more than one partition at a time. The two
   * are apart so that progress can be shown until the first row, and not among the rows.
   */
  Consumer<PrintWriter> fetch(Dataset<Row> rows) {
    return switch (this) {
      case TABLE -> table(List.of(rows.columns()), asText(rows).takeAsList(TABLE_ROWS + 1));
      case CSV -> csv(rows, (value, type) -> value);
      case SPREADSHEET -> csv(rows, SpreadsheetCell::of);
      case JSON -> {
        Iterator<String> lines =
            started(
                rows.select(to_json(struct("*"), Map.of("ignoreNullFields", "false")))
                    .as(Encoders.STRING()));
        yield out -> lines.forEachRemaining(out::println);
      }
    };
  }

  private static Consumer<PrintWriter> table(List<String> names, List<Row> rows) {
    TextTable table = new TextTable(names);
    for (Row row : rows.subList(0, Math.min(TABLE_ROWS, rows.size()))) {
      table.add(
          IntStream.range(0, row.size())
              .mapToObj(i -> Objects.toString(row.get(i), "NULL"))
              .toList());
    }
    return out -> {
      table.print(out);
      if (rows.size() > TABLE_ROWS) {
        out.println("Only the first " + TABLE_ROWS + " rows. --output csv or json prints all.");
      }
    };
  }

  private static Consumer<PrintWriter> csv(
      Dataset<Row> result, BiFunction<String, DataType, String> cell) {
    StructField[] columns = result.schema().fields();
    Iterator<Row> rows = started(asText(result));
    CsvWriterSettings settings = new CsvWriterSettings();
    settings.trimValues(false);
    settings.setSkipEmptyLines(false);
    settings.setQuotationTriggers('\r');
    settings.setQuoteEscapingEnabled(true);
    settings.setEmptyValue("\"\"");
    settings.setMaxColumns(Math.max(columns.length, settings.getMaxColumns()));
    return out -> {
      CsvWriter writer = new CsvWriter(out, settings);
      writer.writeRow(
          Stream.of(columns)
              .map(column -> cell.apply(column.name(), DataTypes.StringType))
              .toArray());
      rows.forEachRemaining(
          row -> {
            String[] cells = new String[columns.length];
            for (int i = 0; i < cells.length; i++) {
              if (!row.isNullAt(i)) {
                cells[i] = cell.apply(row.getString(i), columns[i].dataType());
              }
            }
            writer.writeRow(cells);
          });
      writer.flush();
    };
  }

  private static <T> Iterator<T> started(Dataset<T> rows) {
    Iterator<T> iterator = rows.toLocalIterator();
    boolean unused = iterator.hasNext();
    return iterator;
  }

  /** Every value as Spark would cast it to a string; bytes in hexadecimal. */
  private static Dataset<Row> asText(Dataset<Row> rows) {
    String[] distinctNames =
        IntStream.range(0, rows.columns().length).mapToObj(i -> "c" + i).toArray(String[]::new);
    Dataset<Row> renamed = rows.toDF(distinctNames);
    return renamed.select(
        Stream.of(renamed.schema().fields())
            .map(
                field ->
                    field.dataType().equals(DataTypes.BinaryType)
                        ? hex(col(field.name()))
                        : col(field.name()).cast(DataTypes.StringType))
            .toArray(Column[]::new));
  }
}
