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
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataTypes;

/** The ways to print a query's rows. */
enum RowFormat {
  /** Aligned columns, for people. It holds its rows in memory, and so shows only the first. */
  TABLE,
  CSV,
  /** One object on each line. */
  JSON;

  private static final int TABLE_ROWS = 1000;

  /**
   * Starts the query. The result prints it, and holds no more than one partition at a time. The two
   * are apart so that progress can be shown until the first row, and not among the rows.
   */
  Consumer<PrintWriter> fetch(Dataset<Row> rows) {
    List<String> names = List.of(rows.columns());
    return switch (this) {
      case TABLE -> table(names, asText(rows).takeAsList(TABLE_ROWS + 1));
      case CSV -> csv(names, started(asText(rows)));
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

  private static Consumer<PrintWriter> csv(List<String> names, Iterator<Row> rows) {
    CsvWriterSettings settings = new CsvWriterSettings();
    settings.trimValues(false);
    settings.setSkipEmptyLines(false);
    settings.setQuoteEscapingEnabled(true);
    settings.setEmptyValue("\"\"");
    settings.setMaxColumns(Math.max(names.size(), settings.getMaxColumns()));
    return out -> {
      CsvWriter writer = new CsvWriter(out, settings);
      writer.writeRow(names);
      rows.forEachRemaining(
          row -> writer.writeRow(IntStream.range(0, row.size()).mapToObj(row::get).toArray()));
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
