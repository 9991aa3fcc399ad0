package org.sparkmolap.load;

import com.univocity.parsers.common.TextParsingException;
import com.univocity.parsers.csv.CsvParser;
import com.univocity.parsers.csv.CsvParserSettings;
import com.univocity.parsers.csv.UnescapedQuoteHandling;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.io.input.SequenceReader;
import org.jspecify.annotations.Nullable;

/** A CSV file's records, each with the line on which it starts. Empty rows are left out. */
final class CsvRecords implements AutoCloseable {
  private static final int MAX_COLUMNS = 20_000;
  private static final int MAX_FIELD_CHARS = 1 << 24;

  /** A last line of our own. The parser accepts a quote that is never closed, and swallows this. */
  private static final String END = String.valueOf((char) 0xFFFF);

  /** Fields have no spaces around them, except inside quotes. */
  record Line(long number, List<String> fields) {
    String firstValue() {
      return fields.stream().filter(field -> !field.isBlank()).findFirst().orElse("");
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
  private final BufferedReader text;
  private final CsvParser parser;
  private long nextLine = 1;

  /** Lines before {@code firstLine} are skipped unparsed, so a title may hold anything. */
  CsvRecords(TextFile file, Charset encoding, String delimiter, long firstLine) throws IOException {
    this.file = file;
    text = file.text(encoding);
    while (nextLine < firstLine && text.readLine() != null) {
      nextLine++;
    }
    parser = new CsvParser(settings(delimiter));
    parser.beginParsing(
        new SequenceReader(new LineFeeds(text), new StringReader("\n" + END + "\n")));
  }

  /** Returns null at the end of the file. */
  @Nullable Line next() {
    while (true) {
      String[] fields = parse();
      if (fields == null || (fields.length == 1 && END.equals(fields[0]))) {
        return null;
      }
      Line line = new Line(nextLine, Arrays.asList(fields));
      for (int i = 0; i < fields.length; i++) {
        fields[i] = fields[i] == null ? "" : fields[i];
        for (int at = fields[i].indexOf('\n'); at >= 0; at = fields[i].indexOf('\n', at + 1)) {
          nextLine++;
          if (fields[i].startsWith(END, at + 1)) {
            throw badQuote(line.number());
          }
        }
      }
      nextLine++;
      if (line.width() > 0) {
        return line;
      }
    }
  }

  @Override
  public void close() throws IOException {
    parser.stopParsing();
    text.close();
  }

  private String @Nullable [] parse() {
    try {
      return parser.parseNext();
    } catch (TextParsingException e) {
      if (e.getCause() instanceof IllegalStateException unreadable) {
        throw unreadable;
      }
      throw badQuote(nextLine);
    }
  }

  private LoadException badQuote(long line) {
    return file.fault(
        "line %d has a quote that is not closed at the end of its field. Close it, and write a quote inside quotes as \"\"."
            .formatted(line));
  }

  private static CsvParserSettings settings(String delimiter) {
    CsvParserSettings settings = new CsvParserSettings();
    settings.getFormat().setDelimiter(delimiter);
    settings.getFormat().setLineSeparator("\n");
    settings.setCommentProcessingEnabled(false);
    settings.setSkipEmptyLines(false);
    settings.setReadInputOnSeparateThread(false);
    settings.setUnescapedQuoteHandling(UnescapedQuoteHandling.RAISE_ERROR);
    settings.setMaxColumns(MAX_COLUMNS);
    settings.setMaxCharsPerColumn(MAX_FIELD_CHARS);
    return settings;
  }

  /** Ends every line with a line feed alone, however the file ends it, also inside quotes. */
  private static final class LineFeeds extends Reader {
    private final BufferedReader lines;
    private String line = "";
    private int position;

    LineFeeds(BufferedReader lines) {
      this.lines = lines;
    }

    @Override
    public int read(char[] buffer, int offset, int length) throws IOException {
      if (position == line.length()) {
        String next = lines.readLine();
        if (next == null) {
          return -1;
        }
        line = next + "\n";
        position = 0;
      }
      int count = Math.min(length, line.length() - position);
      line.getChars(position, position + count, buffer, offset);
      position += count;
      return count;
    }

    @Override
    public void close() throws IOException {
      lines.close();
    }
  }
}
