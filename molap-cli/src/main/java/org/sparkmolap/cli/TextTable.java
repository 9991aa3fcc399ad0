package org.sparkmolap.cli;

import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Rows of text in aligned columns. A column of numbers is aligned to the right. */
public final class TextTable {
  private static final Pattern NUMBER =
      Pattern.compile("-?[0-9][0-9.,]*(E-?[0-9]+)?( ?(m?s|x|%|[kMGT]?B))?|NULL|-|");

  private final List<String> header;
  private final List<List<String>> rows = new ArrayList<>();

  public TextTable(List<String> header) {
    this.header = header.stream().map(Printable::line).toList();
  }

  public void add(List<String> row) {
    rows.add(row.stream().map(Printable::line).toList());
  }

  public void print(PrintWriter out) {
    int[] widths = IntStream.range(0, header.size()).map(this::width).toArray();
    boolean[] numeric = new boolean[widths.length];
    for (int i = 0; i < widths.length; i++) {
      numeric[i] = holdsNumbers(i);
    }
    out.println(line(header, widths, numeric));
    out.println(line(IntStream.of(widths).mapToObj("-"::repeat).toList(), widths, numeric));
    rows.forEach(row -> out.println(line(row, widths, numeric)));
    out.flush();
  }

  /** A size in decimal units, such as "12.3 MB". */
  public static String bytes(long bytes) {
    if (bytes < 1000) {
      return bytes + " B";
    }
    int thousands = Math.min(4, (int) (Math.log10((double) bytes) / 3));
    return String.format(
        Locale.ROOT, "%.1f %cB", bytes / Math.pow(1000, thousands), "kMGT".charAt(thousands - 1));
  }

  public static String seconds(double seconds) {
    return String.format(Locale.ROOT, "%.2f s", seconds);
  }

  public static String times(double ratio) {
    return String.format(Locale.ROOT, "%.2fx", ratio);
  }

  public static String count(long count) {
    return String.format(Locale.ROOT, "%,d", count);
  }

  private int width(int column) {
    int widest = rows.stream().mapToInt(row -> row.get(column).length()).max().orElse(0);
    return Math.max(widest, header.get(column).length());
  }

  private boolean holdsNumbers(int column) {
    return rows.stream().allMatch(row -> NUMBER.matcher(row.get(column)).matches());
  }

  private static String line(List<String> cells, int[] widths, boolean[] numeric) {
    List<String> padded = new ArrayList<>();
    for (int i = 0; i < widths.length; i++) {
      String padding = " ".repeat(widths[i] - cells.get(i).length());
      padded.add(numeric[i] ? padding + cells.get(i) : cells.get(i) + padding);
    }
    return String.join("  ", padded).stripTrailing();
  }
}
