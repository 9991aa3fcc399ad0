package org.sparkmolap.workload;

import static scala.jdk.javaapi.CollectionConverters.asJava;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/**
 * A query's rows as text, in a form that can be compared between engines.
 *
 * @param floating the columns that hold floating-point numbers, whose last digits depend on the
 *     order of addition
 */
public record Answer(List<List<String>> rows, Set<Integer> floating) {
  /** How NULL stands in the rows. */
  public static final String NULL = "\\N";

  /** Covers a quotient that one engine gives as a double and another rounds to six places. */
  private static final double ABSOLUTE_ERROR = 1e-6;

  private static final double RELATIVE_ERROR = 1e-10;

  public static Answer ofRows(List<Row> rows) {
    return of(rows.stream().map(row -> asJava(row.toSeq()).toArray()).toList());
  }

  public static Answer of(List<@Nullable Object[]> values) {
    List<List<String>> rows = new ArrayList<>();
    Set<Integer> floating = new HashSet<>();
    for (@Nullable Object[] row : values) {
      List<String> fields = new ArrayList<>();
      for (Object value : row) {
        if (value instanceof Double || value instanceof Float) {
          floating.add(fields.size());
        }
        fields.add(text(value));
      }
      rows.add(fields);
    }
    return new Answer(rows, floating);
  }

  /** Whether the rows are the same, in any order: exactly, but for floating-point numbers. */
  public boolean agreesWith(Answer other) {
    if (rows.size() != other.rows.size()) {
      return false;
    }
    Set<Integer> inexact = new HashSet<>(floating);
    inexact.addAll(other.floating);
    List<List<String>> ours = sorted(inexact);
    List<List<String>> theirs = other.sorted(inexact);
    return IntStream.range(0, ours.size()).allMatch(i -> same(ours.get(i), theirs.get(i), inexact));
  }

  /** Sorts by the exact columns first, so that a last digit moves no row far. */
  private List<List<String>> sorted(Set<Integer> inexact) {
    Comparator<List<String>> order = Comparator.comparingInt(List::size);
    for (int i = 0; !rows.isEmpty() && i < rows.get(0).size(); i++) {
      int column = i;
      if (!inexact.contains(column)) {
        order = order.thenComparing(row -> row.get(column));
      }
    }
    for (int column : inexact) {
      order = order.thenComparingDouble(row -> number(row.get(column)));
    }
    return rows.stream().sorted(order).toList();
  }

  private static boolean same(List<String> a, List<String> b, Set<Integer> inexact) {
    return a.size() == b.size()
        && IntStream.range(0, a.size())
            .allMatch(
                i ->
                    a.get(i).equals(b.get(i))
                        || (inexact.contains(i) && close(number(a.get(i)), number(b.get(i)))));
  }

  private static boolean close(double a, double b) {
    return Math.abs(a - b) <= ABSOLUTE_ERROR + RELATIVE_ERROR * Math.abs(a);
  }

  private static double number(String text) {
    return text.equals(NULL) ? Double.NaN : Double.parseDouble(text);
  }

  private static String text(@Nullable Object value) {
    if (value instanceof BigDecimal decimal) {
      return decimal.stripTrailingZeros().toPlainString();
    }
    return value == null ? NULL : value.toString();
  }
}
