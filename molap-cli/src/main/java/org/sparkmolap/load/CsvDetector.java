package org.sparkmolap.load;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sparkmolap.load.CsvRecords.Dialect;
import org.sparkmolap.load.CsvRecords.Line;
import org.sparkmolap.load.ReadOptions.Escape;
import org.sparkmolap.load.TextFile.Spot;

/** Finds the encoding, the dialect and the header of each CSV file of a table. */
final class CsvDetector {
  /** The comma is last, and so loses a tie: it also turns up in numbers and in prose. */
  private static final List<String> DELIMITERS = List.of("\t", ";", "|", ",");

  private static final List<String> SPARKS_DELIMITERS = List.of(",", "\t", ";", "|");
  private static final Pattern EXCELS_DELIMITER = Pattern.compile("\"?sep=(.)\"?");

  private final ReadOptions options;
  private final Consumer<String> notes;

  CsvDetector(ReadOptions options, Consumer<String> notes) {
    this.options = options;
    this.notes = notes;
  }

  /** Files that hold no record are left out. */
  List<CsvFile> detect(List<TextFile> texts) throws IOException {
    List<TextFile> filled = new ArrayList<>();
    List<CsvSample> samples = new ArrayList<>();
    for (TextFile text : texts) {
      CsvSample sample = sample(text);
      if (!sample.lines().isEmpty()) {
        filled.add(text);
        samples.add(sample);
      } else if (sample.fault() != null) {
        throw sample.fault();
      } else if (!text.isEmpty()) {
        notes.accept("left out " + text.path().getName() + ": it holds no value");
      }
    }
    if (filled.isEmpty()) {
      throw texts.get(0).fault("it has no header and no rows. Export it again.");
    }
    boolean bySpark = filled.stream().allMatch(TextFile::isNamedBySpark);
    boolean headless =
        options.headerLine == null
            ? bySpark && !sparkWroteHeaders(filled.get(0), samples)
            : options.headerLine == 0;
    List<CsvFile> files = new ArrayList<>();
    for (int i = 0; i < filled.size(); i++) {
      files.add(
          headless
              ? withoutHeader(filled.get(i), samples.get(i))
              : withHeader(filled.get(i), samples.get(i), options.headerLine == null && !bySpark));
    }
    return files;
  }

  /** Spark writes no header by default; if asked to, it starts each part with the same one. */
  private static boolean sparkWroteHeaders(TextFile first, List<CsvSample> parts) {
    List<String> top = parts.get(0).lines().get(0).values();
    if (top.contains("")
        || parts.stream().anyMatch(part -> !part.lines().get(0).values().equals(top))) {
      return false;
    }
    boolean repeated = parts.size() > 1;
    boolean likeData = parts.stream().anyMatch(part -> part.looksLikeData(0));
    if (parts.stream().anyMatch(part -> part.looksLikeNames(0)) || (repeated && !likeData)) {
      return true;
    }
    if (likeData && !repeated) {
      return false;
    }
    throw new Spot(first, 1, "")
        .fault(
            "may be a row or the names of the columns, since Spark writes a header only if asked. Pass --header-line 0 or --header-line 1.");
  }

  private CsvFile withoutHeader(TextFile file, CsvSample sample) throws IOException {
    List<String> unnamed = Collections.nCopies(sample.lines().get(0).fields().size(), "");
    return new CsvFile(
        file,
        sample.dialect(),
        firstLine(file, sample.dialect().encoding()),
        null,
        names(unnamed, note -> {}));
  }

  private CsvFile withHeader(TextFile file, CsvSample sample, boolean search) {
    int index = search ? sample.header() : 0;
    Line header = sample.lines().get(index);
    if (search && sample.looksLikeData(index)) {
      throw file.fault(
          "line %d looks like data, not like names of columns. Pass --header-line with the header's line, or 0 if there is none."
              .formatted(header.number()));
    }
    for (Line title : sample.lines().subList(0, index)) {
      Spot spot = new Spot(file, title.number(), String.join(" ", title.values()).strip());
      notes.accept("left out " + spot.place() + ", above the header: " + spot.quoted());
    }
    return new CsvFile(
        file, sample.dialect(), header.number(), header, names(sample.names(index), notes));
  }

  /** In the likelier way to escape a quote, unless the other reads further into the file. */
  private CsvSample sample(TextFile file) throws IOException {
    Charset encoding = Encoding.of(file, options.encoding, notes);
    if (options.escape != null) {
      return sample(file, encoding, options.escape);
    }
    boolean bySpark = file.isNamedBySpark();
    CsvSample likely = sample(file, encoding, bySpark ? Escape.BACKSLASH : Escape.QUOTE);
    try (BufferedReader text = file.text(encoding)) {
      String otherEscape = bySpark ? "\"\"" : "\\\"";
      if (text.lines().noneMatch(line -> line.contains(otherEscape))) {
        return likely;
      }
    }
    long reach = reach(file, likely);
    if (reach == Long.MAX_VALUE) {
      return likely;
    }
    CsvSample other = sample(file, encoding, bySpark ? Escape.QUOTE : Escape.BACKSLASH);
    return reach(file, other) > reach ? other : likely;
  }

  /** The last line up to which the records are whole, and as long as those before them. */
  private static long reach(TextFile file, CsvSample sample) throws IOException {
    if (sample.lines().isEmpty()) {
      return 0;
    }
    Line header = sample.lines().get(sample.header());
    int columns = Math.max(header.fields().size(), sample.names(sample.header()).size());
    long reach = 0;
    try (CsvRecords records = new CsvRecords(file, sample.dialect(), header.number())) {
      for (Line line = records.next(); line != null; line = records.next()) {
        if (line.width() > columns || (line.width() > 0 && line.fields().size() < header.width())) {
          return reach;
        }
        reach = line.number();
      }
      return Long.MAX_VALUE;
    } catch (LoadException e) {
      return reach;
    }
  }

  /** With the delimiter that cuts the most records into one same number of fields. */
  private CsvSample sample(TextFile file, Charset encoding, Escape escape) throws IOException {
    long firstLine = firstLine(file, encoding);
    Optional<String> given =
        options.delimiter == null
            ? excelsDelimiter(file, encoding)
            : Optional.of(options.delimiter.replaceFirst("^(tab|\\\\t)$", "\t"));
    if (given.isPresent() && given.get().isEmpty()) {
      throw file.fault("the delimiter is empty. Pass one such as --delimiter ';'.");
    }
    CsvSample best =
        CsvSample.of(file, new Dialect(encoding, given.orElse(","), escape), firstLine);
    if (given.isEmpty()) {
      long most = 0;
      for (String delimiter : file.isNamedBySpark() ? SPARKS_DELIMITERS : DELIMITERS) {
        CsvSample sample = CsvSample.of(file, new Dialect(encoding, delimiter, escape), firstLine);
        if (sample.evenRecords() > most) {
          best = sample;
          most = sample.evenRecords();
        }
      }
    }
    return best;
  }

  private long firstLine(TextFile file, Charset encoding) throws IOException {
    return Math.max(
        excelsDelimiter(file, encoding).isPresent() ? 2 : 1,
        Objects.requireNonNullElse(options.headerLine, 0));
  }

  private static Optional<String> excelsDelimiter(TextFile file, Charset encoding)
      throws IOException {
    try (BufferedReader text = file.text(encoding)) {
      Matcher line = EXCELS_DELIMITER.matcher(Objects.requireNonNullElse(text.readLine(), ""));
      return line.matches() ? Optional.of(line.group(1)) : Optional.empty();
    }
  }

  private static List<String> names(List<String> header, Consumer<String> notes) {
    List<String> names = new ArrayList<>();
    Set<String> taken = new HashSet<>();
    for (String field : header) {
      String written = field.replaceAll("[\\h\\v]+", " ").strip();
      String wanted = written.isEmpty() ? "_c" + names.size() : written;
      String name = wanted;
      for (int copy = 2; !taken.add(name.toLowerCase(Locale.ROOT)); copy++) {
        name = wanted + "_" + copy;
      }
      if (written.isEmpty()) {
        notes.accept("column " + (names.size() + 1) + " has no name, and becomes " + name);
      } else if (!name.equals(wanted)) {
        notes.accept("a further column called " + wanted + " becomes " + name);
      }
      names.add(name);
    }
    return names;
  }
}
