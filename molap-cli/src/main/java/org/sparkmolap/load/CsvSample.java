package org.sparkmolap.load;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.load.CsvRecords.Dialect;
import org.sparkmolap.load.CsvRecords.Field;
import org.sparkmolap.load.CsvRecords.Line;

/**
 * The first records of a CSV file that are no padding, and what they tell of its header.
 *
 * @param fault what ended the sample early; it may only be that the dialect is wrong
 */
record CsvSample(Dialect dialect, List<Line> lines, @Nullable LoadException fault) {
  private static final int RECORDS = 200;

  static CsvSample of(TextFile file, Dialect dialect, long firstLine) throws IOException {
    List<Line> lines = new ArrayList<>();
    boolean keepsEmptyRows = file.isNamedBySpark();
    try (CsvRecords records = new CsvRecords(file, dialect, firstLine)) {
      for (Line line = records.next(); line != null; line = records.next()) {
        if (line.width() > 0 || (keepsEmptyRows && line.fields().size() > 1)) {
          lines.add(line);
        }
        if (lines.size() == RECORDS) {
          break;
        }
      }
    } catch (LoadException e) {
      return new CsvSample(dialect, lines, e);
    }
    return new CsvSample(dialect, lines, null);
  }

  /** How many records the delimiter cuts into one same number of fields. */
  long evenRecords() {
    int usual = usualFields();
    return usual > 1 ? lines.stream().filter(line -> line.fields().size() == usual).count() : 0;
  }

  /** The index of the likeliest header. The records above it are a title. */
  int header() {
    int width = Math.max(Math.min(2, usualFields()), usual(Line::width));
    int wide =
        IntStream.range(0, lines.size())
            .filter(i -> lines.get(i).width() >= width)
            .findFirst()
            .orElse(0);
    if (groupsColumns(wide)) {
      return wide + 1;
    }
    if (wide == 0 || looksLikeNames(wide)) {
      return wide;
    }
    // A header may leave its last columns unnamed, and the first rows may leave theirs empty.
    int header = wide;
    while (header > 0 && mayBeHeader(header - 1, width, looksLikeData(header))) {
      header--;
    }
    return header;
  }

  /** Whether the record has numbers or dates, and has them wherever the next one does. */
  boolean looksLikeData(int index) {
    List<String> values = lines.get(index).values();
    return values.stream().anyMatch(Spelling::isValue)
        && !looksLikeNames(index)
        && !numbersItsColumns(values);
  }

  /** Whether the record has a word above a number or a date. */
  boolean looksLikeNames(int index) {
    List<String> values = lines.get(index).values();
    List<String> next = index + 1 < lines.size() ? lines.get(index + 1).values() : List.of();
    return IntStream.range(0, Math.min(values.size(), next.size()))
        .filter(i -> Spelling.isValue(next.get(i)))
        .mapToObj(values::get)
        .anyMatch(value -> !ColumnProfile.isMissingMark(value) && !Spelling.isValue(value));
  }

  /** The header's names, with an empty one for each column that has values and no name. */
  List<String> names(int header) {
    Line line = lines.get(header);
    List<Line> rows = lines.subList(header + 1, lines.size());
    List<String> names = new ArrayList<>(line.values());
    // R's write.table gives the column of row names no field in the header.
    if (!rows.isEmpty()
        && line.fields().stream().allMatch(Field::quoted)
        && rows.stream()
            .allMatch(
                row -> row.fields().size() == names.size() + 1 && row.fields().get(0).quoted())
        && rows.stream().anyMatch(row -> row.width() > names.size())) {
      names.add(0, "");
      return names;
    }
    int width =
        rows.stream()
            .filter(row -> row.fields().size() == names.size())
            .mapToInt(Line::width)
            .reduce(line.width(), Math::max);
    return names.subList(0, width);
  }

  /** Whether the record has the gaps of merged cells, above one that names every column. */
  private boolean groupsColumns(int index) {
    Line line = lines.get(index);
    return index + 1 < lines.size()
        && line.fields().stream().limit(line.width()).skip(1).anyMatch(Field::isBlank)
        && lines.get(index + 1).values().stream()
            .noneMatch(value -> value.isBlank() || Spelling.isValue(value))
        && looksLikeNames(index + 1);
  }

  /** For a record that is narrower than most. A title is short, or has an empty line below it. */
  private boolean mayBeHeader(int index, int width, boolean aboveData) {
    Line line = lines.get(index);
    long values = line.fields().stream().filter(field -> !field.isBlank()).count();
    return line.number() + 1 == lines.get(index + 1).number()
        && (2 * values > width || (aboveData && values > 1 && line.fields().size() >= width));
  }

  /** As pandas names the columns of an array, after the index, which has no name. */
  private static boolean numbersItsColumns(List<String> values) {
    return IntStream.range(0, values.size())
        .allMatch(i -> values.get(i).equals(i == 0 ? "" : String.valueOf(i - 1)));
  }

  private int usualFields() {
    return usual(line -> line.fields().size());
  }

  /** The commonest value of a figure; the larger of two that are equally common. */
  private int usual(ToIntFunction<Line> figure) {
    return lines.stream().collect(groupingBy(figure::applyAsInt, counting())).entrySet().stream()
        .max(
            Map.Entry.<Integer, Long>comparingByValue()
                .thenComparing(Comparator.comparing(Map.Entry::getKey)))
        .map(Map.Entry::getKey)
        .orElse(0);
  }
}
