package org.sparkmolap.load;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.sparkmolap.load.CsvRecords.Line;
import org.sparkmolap.load.TextFile.Spot;

/**
 * A CSV file whose encoding, delimiter and header are known.
 *
 * @param headerLine 0 if the file has no header
 */
record CsvFile(
    TextFile file, Charset encoding, String delimiter, long headerLine, List<String> columns) {
  private static final int SAMPLE_RECORDS = 200;

  /** The comma is last, and so loses a tie: it also turns up in numbers and in prose. */
  private static final List<String> DELIMITERS = List.of("\t", ";", "|", ",");

  interface RowConsumer {
    void accept(Line row) throws IOException;
  }

  static CsvFile detect(TextFile file, ReadOptions options, Consumer<String> notes)
      throws IOException {
    Charset encoding = Encoding.of(file, options.encoding, notes);
    long firstLine = Math.max(1, Objects.requireNonNullElse(options.headerLine, 1));
    String delimiter =
        options.delimiter == null
            ? delimiter(file, encoding, firstLine)
            : options.delimiter.replaceFirst("^(tab|\\\\t)$", "\t");
    List<Line> sample = sample(file, encoding, delimiter, firstLine);
    if (sample.isEmpty()) {
      throw file.fault("it has no header and no rows.");
    }
    if (Objects.equals(options.headerLine, 0)) {
      List<String> unnamed = sample.get(0).fields().stream().map(field -> "").toList();
      return new CsvFile(file, encoding, delimiter, 0, names(unnamed, notes));
    }
    Line header = options.headerLine == null ? header(file, sample, notes) : sample.get(0);
    List<String> names = names(header.fields().subList(0, header.width()), notes);
    return new CsvFile(file, encoding, delimiter, header.number(), names);
  }

  /** Every row has a field for each column, and at most empty ones after those. */
  void forEachRow(RowConsumer consumer) throws IOException {
    try (CsvRecords records = new CsvRecords(file, encoding, delimiter, headerLine)) {
      if (headerLine > 0) {
        records.next();
      }
      for (Line row = records.next(); row != null; row = records.next()) {
        if (row.fields().size() < columns.size() || row.width() > columns.size()) {
          Spot spot = new Spot(file, row.number(), String.join(delimiter, row.fields()));
          throw spot.fault(
              "has %d fields, but the table has %d columns: %s. Mend the line, or pass --delimiter or --header-line."
                  .formatted(row.fields().size(), columns.size(), spot.quoted()));
        }
        consumer.accept(row);
      }
    }
  }

  @Override
  public String toString() {
    return "CSV in %s, fields separated by %s, %s"
        .formatted(
            encoding,
            delimiter.equals("\t") ? "tabs" : "'" + delimiter + "'",
            headerLine == 0 ? "no header" : "header on line " + headerLine);
  }

  /** The delimiter that cuts the most records into one same number of fields. */
  private static String delimiter(TextFile file, Charset encoding, long firstLine)
      throws IOException {
    try (BufferedReader text = file.text(encoding)) {
      String first = Objects.requireNonNullElse(text.readLine(), "");
      if (first.matches("sep=.")) {
        return first.substring("sep=".length());
      }
    }
    String best = ",";
    long bestCount = 0;
    for (String delimiter : DELIMITERS) {
      List<Line> sample = sample(file, encoding, delimiter, firstLine);
      int usual = usual(sample, line -> line.fields().size());
      long count = sample.stream().filter(line -> line.fields().size() == usual).count();
      if (usual > 1 && count > bestCount) {
        best = delimiter;
        bestCount = count;
      }
    }
    return best;
  }

  /** The first records. A fault ends the sample: it may only be that the delimiter is wrong. */
  private static List<Line> sample(
      TextFile file, Charset encoding, String delimiter, long firstLine) throws IOException {
    List<Line> sample = new ArrayList<>();
    try (CsvRecords records = new CsvRecords(file, encoding, delimiter, firstLine)) {
      for (Line line = records.next();
          line != null && sample.size() < SAMPLE_RECORDS;
          line = records.next()) {
        sample.add(line);
      }
    } catch (LoadException e) {
      // Reading all rows meets a true fault again, and reports it.
    }
    return sample;
  }

  /** The first record that is as wide as most; those above it are a title. */
  private static Line header(TextFile file, List<Line> sample, Consumer<String> notes) {
    int least = Math.min(2, usual(sample, line -> line.fields().size()));
    int width = Math.max(least, usual(sample, Line::width));
    Line header =
        sample.stream().filter(line -> line.width() >= width).findFirst().orElse(sample.get(0));
    List<Line> rows = sample.subList(sample.indexOf(header) + 1, sample.size());
    if (looksLikeData(header, rows)) {
      throw file.fault(
          "line %d looks like data, not like names of columns. Pass --header-line with the header's line, or 0 if there is none."
              .formatted(header.number()));
    }
    for (Line title : sample.subList(0, sample.indexOf(header))) {
      Spot spot = new Spot(file, title.number(), String.join(" ", title.fields()).strip());
      notes.accept("left out line " + spot.line() + ", above the header: " + spot.quoted());
    }
    return header;
  }

  /** Whether the line has numbers or dates, and has them wherever the next row does. */
  private static boolean looksLikeData(Line line, List<Line> rows) {
    List<String> next = rows.isEmpty() ? List.of() : rows.get(0).fields();
    return line.fields().stream().anyMatch(Spelling::isValue)
        && IntStream.range(0, Math.min(line.fields().size(), next.size()))
            .filter(i -> Spelling.isValue(next.get(i)))
            .mapToObj(line.fields()::get)
            .allMatch(field -> field.isEmpty() || Spelling.isValue(field));
  }

  /** The commonest value of a figure; the larger of two that are equally common. */
  private static int usual(List<Line> lines, ToIntFunction<Line> figure) {
    return lines.stream().collect(groupingBy(figure::applyAsInt, counting())).entrySet().stream()
        .max(
            Map.Entry.<Integer, Long>comparingByValue()
                .thenComparing(Comparator.comparing(Map.Entry::getKey)))
        .map(Map.Entry::getKey)
        .orElse(0);
  }

  private static List<String> names(List<String> header, Consumer<String> notes) {
    List<String> names = new ArrayList<>();
    Set<String> taken = new HashSet<>();
    for (String field : header) {
      String wanted = field.replaceAll("[\\h\\v]+", " ").strip();
      String name = wanted.isEmpty() ? "_c" + names.size() : wanted;
      for (int copy = 2; !taken.add(name.toLowerCase(Locale.ROOT)); copy++) {
        name = wanted + "_" + copy;
      }
      if (!wanted.isEmpty() && !name.equals(wanted)) {
        notes.accept("a further column called " + wanted + " becomes " + name);
      }
      names.add(name);
    }
    return names;
  }
}
