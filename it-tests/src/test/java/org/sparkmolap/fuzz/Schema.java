package org.sparkmolap.fuzz;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/** The tables and derived data that a history has made so far, for queries to be drawn on. */
final class Schema {
  /** A cube, with the columns that it needs. */
  record Cube(
      String name, String table, List<Term> dimensions, List<Term> measures, List<Column> needs) {
    Cube following(Column old, Column now) {
      UnaryOperator<Term> renamed =
          term ->
              new Term(
                  new Sql.Text(term.text().replaceAll("\\b" + old.name() + "\\b", now.name())),
                  term.type());
      return new Cube(
          name,
          table,
          dimensions.stream().map(renamed).toList(),
          measures.stream().map(renamed).toList(),
          needs.stream().map(column -> column.equals(old) ? now : column).toList());
    }
  }

  /** A path index. Each link's column holds the next one's primary key; the last holds values. */
  record Index(String name, List<Link> path) {}

  record Link(String table, Column column) {}

  /** A view of an earlier snapshot, and the table as it was then. */
  record Bookmark(String view, Table table) {}

  private static final List<Type> WHOLE = List.of(Type.SMALLINT, Type.INT, Type.BIGINT);
  private static final List<Type> LAID_OUT_KEYS =
      List.of(
          Type.STRING,
          Type.STRING,
          Type.VARCHAR,
          Type.DATE,
          Type.DECIMAL_12_2,
          Type.DECIMAL_25_2,
          Type.HUGE_BIGINT);

  final List<Cube> cubes = new ArrayList<>();
  final List<Index> indexes = new ArrayList<>();
  final List<Bookmark> bookmarks = new ArrayList<>();
  private final Map<String, Table> tables = new LinkedHashMap<>();
  private final Dice dice;
  private int names;

  /** Draws tables with any graph of keys: chains, stars, self references and cycles. */
  Schema(Dice dice) {
    this.dice = dice;
    int count = dice.between(3, 5);
    for (int i = 0; i < count; i++) {
      put(newTable("t" + i, i == count - 1 && dice.percent(40)));
    }
    for (int i = 0; i < count; i++) {
      int wanted = i == 0 ? dice.below(2) : dice.between(1, 2);
      for (int k = tables().get(i).foreignKeys().size(); k < wanted; k++) {
        Table parent = tables().get(dice.below(i == 0 || dice.percent(20) ? count : i));
        if (parent.primaryKey().isPresent()) {
          put(tables().get(i).withKey(referenceTo(parent)));
        }
      }
    }
  }

  List<Table> tables() {
    return List.copyOf(tables.values());
  }

  Table table(String name) {
    return tables.get(name);
  }

  void put(Table table) {
    tables.put(table.name(), table);
  }

  String newName(String prefix) {
    return prefix + names++;
  }

  /** The cubes whose columns are all still there. */
  List<Cube> wholeCubes() {
    return cubes.stream().filter(c -> table(c.table()).columns().containsAll(c.needs())).toList();
  }

  /** A cube follows a column that is renamed or widened. */
  void followColumn(String table, Column old, Column now) {
    cubes.replaceAll(cube -> cube.table().equals(table) ? cube.following(old, now) : cube);
  }

  /** An index knows columns by name, so a change of columns may break it. */
  void forgetIndexesOn(String table) {
    indexes.removeIf(index -> index.path().stream().anyMatch(link -> link.table().equals(table)));
  }

  private Table newTable(String name, boolean keyless) {
    List<Column> payload = new ArrayList<>(List.of(column(dice.any(WHOLE))));
    payload.add(column(dice.any(List.of(Type.DECIMAL_4_2, Type.DECIMAL_12_2, Type.STRING))));
    payload.addAll(dice.repeat(3, 6, () -> column(dice.any(Type.ALL))));
    int size =
        dice.percent(15) ? dice.between(3, 8) : dice.between(20, dice.percent(15) ? 200 : 60);
    Table table = new Table(name, List.copyOf(payload), List.of(), size, 0);
    if (keyless) {
      return table;
    }
    List<Column> key = new ArrayList<>();
    if (!tables.isEmpty() && dice.percent(25)) {
      // Like an order's items: the parent's key is part of the table's own.
      Key owner = referenceTo(dice.any(tables()));
      table = table.withKey(owner);
      key.addAll(owner.columns());
    } else if (dice.percent(20)) {
      key.add(column(keyType()));
    }
    key.add(column(keyType()));
    return table.withKey(new Key(name, List.copyOf(key), true));
  }

  /** The first table always has a key that a layout can use. */
  private Type keyType() {
    if (!tables.isEmpty() && dice.percent(8)) {
      return dice.any(List.of(Type.CHAR, Type.LCASE));
    }
    return dice.any(dice.percent(60) ? WHOLE : LAID_OUT_KEYS);
  }

  private Key referenceTo(Table parent) {
    List<Column> columns =
        parent.primaryKey().orElseThrow().columns().stream()
            .map(c -> column(WHOLE.contains(c.type()) ? dice.any(WHOLE) : c.type()))
            .toList();
    return new Key(parent.name(), columns, false);
  }

  private Column column(Type type) {
    return new Column(newName("c"), type);
  }
}
