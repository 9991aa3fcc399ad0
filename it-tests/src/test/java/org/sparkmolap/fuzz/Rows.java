package org.sparkmolap.fuzz;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Rows to be written. Each maps the names of columns to values, and is NULL in all others, so the
 * rows still fit when the shrinker takes away a column.
 */
record Rows(List<Map<String, String>> values) {
  /** Draws the rows of some primary keys. Foreign keys are often NULL, dangling or skewed. */
  static Rows draw(Schema schema, Table table, int firstKey, int count, Dice dice) {
    // A write's columns differ in how many values and NULLs they have, and so in their encodings.
    Map<Column, List<String>> samples = new HashMap<>();
    Map<Column, Integer> nulls = new HashMap<>();
    for (Column column : table.payload()) {
      List<String> all = column.type().samples();
      samples.put(column, dice.percent(70) ? all : dice.some(all, dice.between(1, 3)));
      nulls.put(column, dice.percent(3) ? 100 : dice.any(List.of(0, 0, 10, 10, 30)));
    }
    int skew = dice.any(List.of(0, 0, 25));
    List<Map<String, String>> rows = new ArrayList<>();
    for (int n = firstKey; n < firstKey + count; n++) {
      Map<String, String> row = new HashMap<>();
      for (Column column : table.payload()) {
        if (!dice.percent(nulls.get(column))) {
          row.put(column.name(), dice.any(samples.get(column)));
        }
      }
      for (Key key : table.keys()) {
        Table target = schema.table(key.target());
        // Keys beyond the parent's size arrive later, or never.
        int wanted = dice.percent(skew) ? 1 : dice.below(target.size() * 5 / 4 + 1);
        List<Integer> parts = keyNumber(schema, target, key.primary() ? n : wanted);
        for (int i = 0; i < parts.size(); i++) {
          Column column = key.columns().get(i);
          if (key.primary() || !dice.percent(8)) {
            row.put(column.name(), column.type().key(parts.get(i), dice));
          }
        }
      }
      rows.add(row);
    }
    return new Rows(dice.percent(50) ? List.copyOf(rows) : dice.some(rows, count));
  }

  /** The parts of a table's primary key number {@code n}. */
  private static List<Integer> keyNumber(Schema schema, Table table, int n) {
    Key first = table.keys().get(0);
    if (first.primary()) {
      return first.columns().size() == 1 ? List.of(n) : List.of(n % 3, n / 3);
    }
    Table owner = schema.table(first.target());
    return Lists.both(keyNumber(schema, owner, n * n % (owner.size() + 2)), List.of(n));
  }

  /** A query that gives the rows. A table pads CHAR values, so for stock's views the query does. */
  String query(List<Column> columns, Sql.Side side) {
    String select =
        columns.stream()
            .map(
                column -> {
                  boolean pad = column.type() == Type.CHAR && side == Sql.Side.STOCK;
                  String text = pad ? "rpad(" + column.name() + ", 5)" : column.name();
                  return column.type().parse(text) + " AS " + column.name();
                })
            .collect(joining(", "));
    // VALUES needs a row, and a text in each column to know its type.
    String rows =
        IntStream.range(0, Math.max(1, values.size()))
            .mapToObj(i -> columns.stream().map(c -> cell(i, c)).collect(joining(", ", "(", ")")))
            .collect(joining(", "));
    return "SELECT %s FROM VALUES %s AS v(%s)%s"
        .formatted(select, rows, Column.names(columns), values.isEmpty() ? " WHERE false" : "");
  }

  /** A column's value in the first row. */
  String first(Column column, Sql.Side side) {
    boolean pad = column.type() == Type.CHAR && side == Sql.Side.STOCK;
    return column.type().parse(pad ? "rpad(" + cell(0, column) + ", 5)" : cell(0, column));
  }

  Stream<Rows> simpler() {
    return Lists.shorter(values).map(Rows::new);
  }

  private String cell(int row, Column column) {
    String value = row < values.size() ? values.get(row).get(column.name()) : null;
    if (value == null) {
      return row == 0 ? "string(NULL)" : "NULL";
    }
    return "'" + value + "'";
  }
}
