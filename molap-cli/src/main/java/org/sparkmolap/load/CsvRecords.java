package org.sparkmolap.load;

import com.google.common.base.CharMatcher;
import java.io.IOException;
import java.io.Reader;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.load.ReadOptions.Escape;
import org.sparkmolap.load.TextFile.Spot;

/**
 * A CSV file's records, each with the line on which it starts.
 *
 * <p>Spark's parser, univocity, cannot serve: it does not tell which fields had quotes or spaces
 * around them, which is all that parts NULL from text in the files of Spark and R, and it accepts a
 * quote that is never closed.
 */
final class CsvRecords implements AutoCloseable {
  private static final int MAX_FIELD_CHARS = 1 << 24;
  private static final CharMatcher PADDING = CharMatcher.anyOf(" \t");

  /** Ctrl-Z, with which DOS programs end a file. */
  private static final String END_OF_FILE = "\032";

  /** How a file is cut into fields. */
  record Dialect(Charset encoding, String delimiter, Escape escape) {}

  /**
   * @param text all that stands between the quotes, or else between the delimiters
   */
  record Field(String text, boolean quoted) {
    /** Without the spaces around it, unless they are inside quotes. */
    String value() {
      return quoted ? text : PADDING.trimFrom(text);
    }

    boolean isBlank() {
      return text.isBlank();
    }
  }

  /**
   * @param ending the line break with which the file ends its records here
   */
  record Line(long number, List<Field> fields, String ending) {
    List<String> values() {
      return fields.stream().map(Field::value).toList();
    }

    /** The number of fields, without empty ones at the end. */
    int width() {
      int width = fields.size();
      while (width > 0 && fields.get(width - 1).isBlank()) {
        width--;
      }
      return width;
    }
  }

  private final TextFile file;
  private final Dialect dialect;
  private final Reader text;
  private final char[] buffer = new char[8192];
  private int buffered;
  private int consumed;

  /** The line that is being cut, without its line break. */
  private String line = "";

  private String ending = "\n";
  private long lineNumber;
  private int position;

  /** Lines before {@code firstLine} are skipped unparsed, so a title may hold anything. */
  CsvRecords(TextFile file, Dialect dialect, long firstLine) throws IOException {
    this.file = file;
    this.dialect = dialect;
    text = file.text(dialect.encoding());
    boolean more = true;
    while (more && lineNumber < firstLine - 1) {
      more = nextLine();
    }
  }

  /** Returns null at the end of the file. An empty line is a record of one empty field. */
  @Nullable Line next() throws IOException {
    if (!nextLine()) {
      return null;
    }
    long number = lineNumber;
    List<Field> fields = new ArrayList<>();
    while (true) {
      fields.add(field(number));
      if (position == line.length()) {
        return new Line(number, fields, ending);
      }
      position += dialect.delimiter().length();
    }
  }

  @Override
  public void close() throws IOException {
    text.close();
  }

  /** Reads up to a delimiter or the end of the record. */
  private Field field(long record) throws IOException {
    int start = position;
    skipPadding();
    if (!line.startsWith("\"", position)) {
      int delimiter = line.indexOf(dialect.delimiter(), start);
      position = delimiter < 0 ? line.length() : delimiter;
      return new Field(line.substring(start, position), false);
    }
    position++;
    String quoted = upToClosingQuote(record);
    skipPadding();
    if (!atEndOfField()) {
      throw badQuote(record);
    }
    return new Field(quoted, true);
  }

  private String upToClosingQuote(long record) throws IOException {
    char escape = dialect.escape() == Escape.BACKSLASH ? '\\' : '"';
    StringBuilder value = new StringBuilder();
    while (true) {
      if (position == line.length()) {
        value.append(ending);
        if (value.length() > MAX_FIELD_CHARS || !nextLine()) {
          throw badQuote(record);
        }
        continue;
      }
      char next = line.charAt(position++);
      if (next == escape
          && position < line.length()
          && (line.charAt(position) == '"' || line.charAt(position) == escape)) {
        value.append(line.charAt(position++));
      } else if (next == '"') {
        return value.toString();
      } else {
        value.append(next);
      }
    }
  }

  private void skipPadding() {
    while (!atEndOfField() && PADDING.matches(line.charAt(position))) {
      position++;
    }
  }

  private boolean atEndOfField() {
    return position == line.length() || line.startsWith(dialect.delimiter(), position);
  }

  /** As {@code BufferedReader.readLine}, which does not tell how the line ended. */
  private boolean nextLine() throws IOException {
    StringBuilder read = new StringBuilder();
    while (fill()) {
      int start = consumed;
      while (consumed < buffered && buffer[consumed] != '\n' && buffer[consumed] != '\r') {
        consumed++;
      }
      read.append(buffer, start, consumed - start);
      if (consumed < buffered) {
        ending = buffer[consumed++] == '\n' ? "\n" : "\r";
        if (ending.equals("\r") && fill() && buffer[consumed] == '\n') {
          consumed++;
          ending = "\r\n";
        }
        startLine(read);
        return true;
      }
    }
    startLine(read);
    return !line.isEmpty() && !line.equals(END_OF_FILE);
  }

  private void startLine(StringBuilder read) {
    line = read.toString();
    lineNumber++;
    position = 0;
  }

  private boolean fill() throws IOException {
    if (consumed == buffered) {
      buffered = Math.max(0, text.read(buffer));
      consumed = 0;
    }
    return consumed < buffered;
  }

  private LoadException badQuote(long record) {
    return new Spot(file, record, line)
        .fault(
            "has a quote that is not closed at the end of its field. Close it and write a quote inside quotes as %s\", or pass --delimiter."
                .formatted(dialect.escape() == Escape.BACKSLASH ? "\\" : "\""));
  }
}
