package org.sparkmolap.phi;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** Seeded tables with any graph of keys, and rows whose foreign keys are often NULL or dangling. */
final class RandomSchema {
  /** A type of key. Number {@code n} of its values is the same in every type of its kind. */
  enum Kind {
    WHOLE,
    TEXT,
    DATE,
    DECIMAL;

    String type(Random random) {
      return switch (this) {
        case WHOLE -> random.nextBoolean() ? "INT" : "BIGINT";
        case TEXT -> "STRING";
        case DATE -> "DATE";
        case DECIMAL -> "DECIMAL(12,2)";
      };
    }

    String literal(int n) {
      return switch (this) {
        case WHOLE -> String.valueOf(n - 3);
        case TEXT -> n == 0 ? "''" : "'k" + n + "'";
        case DATE -> "date_add(DATE '1969-12-20', " + n + ")";
        case DECIMAL -> n + ".25";
      };
    }
  }

  record Column(String name, Kind kind, String type) {}

  /** Columns that hold the primary key of a table. */
  record Key(Table target, List<Column> columns) {}

  static final class Table {
    final String name;
    final List<Column> columns = new ArrayList<>();
    final List<Column> primaryKey = new ArrayList<>();
    final List<Key> foreignKeys = new ArrayList<>();

    /** Every primary key that the table may come to hold, in the order of arrival. */
    final List<List<Integer>> keys = new ArrayList<>();

    int arrived;

    Table(String name) {
      this.name = name;
    }

    /** Its primary key, if it has one, and its foreign keys. */
    List<Key> allKeys() {
      List<Key> all = new ArrayList<>(foreignKeys);
      if (!primaryKey.isEmpty()) {
        all.add(new Key(this, primaryKey));
      }
      return all;
    }
  }

  final List<Table> tables = new ArrayList<>();
  private final Random random;

  RandomSchema(Random random) {
    this.random = random;
    int count = 3 + random.nextInt(3);
    for (int i = 0; i < count; i++) {
      tables.add(newTable("t" + i, i == count - 1 && random.nextBoolean()));
    }
    for (int i = 0; i < count; i++) {
      int keys = i == 0 ? random.nextInt(2) : 1 + random.nextInt(2);
      for (int k = tables.get(i).foreignKeys.size(); k < keys; k++) {
        // Mostly to an earlier table; else to any, which makes self references and cycles.
        Table parent = tables.get(random.nextInt(i == 0 || random.nextInt(4) == 0 ? count : i));
        if (!parent.primaryKey.isEmpty()) {
          refer(tables.get(i), parent);
        }
      }
    }
  }

  List<String> keyStatements() {
    List<String> statements = new ArrayList<>();
    for (Table table : tables) {
      if (!table.primaryKey.isEmpty()) {
        statements.add(
            "ALTER TABLE %s ADD CONSTRAINT pk PRIMARY KEY (%s)"
                .formatted(table.name, names(table.primaryKey)));
      }
    }
    for (Table table : tables) {
      for (Key key : table.foreignKeys) {
        statements.add(
            "ALTER TABLE %s ADD CONSTRAINT fk%d FOREIGN KEY (%s) REFERENCES %s (%s)"
                .formatted(
                    table.name,
                    statements.size(),
                    names(key.columns()),
                    key.target().name,
                    names(key.target().primaryKey)));
      }
    }
    return statements;
  }

  /** A query for the next part of a table's rows. */
  String moreRows(Table table, double share) {
    int count =
        (int) Math.min(table.keys.size() - table.arrived, Math.ceil(share * table.keys.size()));
    List<String> rows = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      rows.add(row(table, table.keys.get(table.arrived++)));
    }
    return "SELECT %s FROM VALUES %s AS v(%s) WHERE %s"
        .formatted(
            table.columns.stream()
                .map(c -> "CAST(%s AS %s) AS %1$s".formatted(c.name(), c.type()))
                .collect(joining(", ")),
            count == 0 ? row(table, table.keys.get(0)) : String.join(", ", rows),
            names(table.columns),
            count > 0);
  }

  private Table newTable(String name, boolean keyless) {
    Table table = new Table(name);
    add(table, Kind.WHOLE);
    int rows = random.nextInt(4) == 0 ? 4 + random.nextInt(6) : 30 + random.nextInt(60);
    Table owner = null;
    if (!keyless) {
      if (!tables.isEmpty() && random.nextInt(3) == 0) {
        // Like an order's items: the parent's key is part of the table's own.
        owner = tables.get(random.nextInt(tables.size()));
        table.primaryKey.addAll(refer(table, owner));
      } else if (random.nextInt(4) == 0) {
        table.primaryKey.add(add(table, anyKind()));
      }
      table.primaryKey.add(add(table, anyKind()));
    }
    for (int n = 0; n < rows; n++) {
      List<Integer> key = new ArrayList<>(owner == null ? List.of() : anyKey(owner));
      while (key.size() < table.primaryKey.size() - 1) {
        key.add(random.nextInt(3));
      }
      key.add(n);
      table.keys.add(key);
    }
    Collections.shuffle(table.keys, random);
    return table;
  }

  private List<Column> refer(Table child, Table parent) {
    List<Column> columns =
        List.copyOf(parent.primaryKey).stream().map(c -> add(child, c.kind())).toList();
    child.foreignKeys.add(new Key(parent, columns));
    return columns;
  }

  private Column add(Table table, Kind kind) {
    Column column = new Column("c" + table.columns.size(), kind, kind.type(random));
    table.columns.add(column);
    return column;
  }

  private String row(Table table, List<Integer> ownKey) {
    Map<Column, Integer> values = new HashMap<>();
    values.put(table.columns.get(0), random.nextInt(8) == 0 ? null : random.nextInt(10));
    for (Key key : table.foreignKeys) {
      List<Integer> parent = anyKey(key.target());
      for (int i = 0; i < parent.size(); i++) {
        values.put(key.columns().get(i), random.nextInt(10) == 0 ? null : parent.get(i));
      }
    }
    for (int i = 0; i < table.primaryKey.size(); i++) {
      values.put(table.primaryKey.get(i), ownKey.get(i));
    }
    return table.columns.stream()
        .map(c -> values.get(c) == null ? "NULL" : c.kind().literal(values.get(c)))
        .collect(joining(", ", "(", ")"));
  }

  /** A key that the table may not have yet, or may never get. */
  private List<Integer> anyKey(Table table) {
    return table.keys.get(random.nextInt(table.keys.size()));
  }

  private Kind anyKind() {
    return random.nextBoolean() ? Kind.WHOLE : Kind.values()[random.nextInt(Kind.values().length)];
  }

  private static String names(List<Column> columns) {
    return columns.stream().map(Column::name).collect(joining(", "));
  }
}
