package org.sparkmolap.phi;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.sparkmolap.phi.RandomSchema.Table;

/** Seeded queries that join, group and window a {@link RandomSchema}, mostly along its keys. */
final class RandomQueries {
  private static final List<String> JOINS =
      List.of(
          "INNER",
          "INNER",
          "INNER",
          "INNER",
          "LEFT",
          "LEFT",
          "RIGHT",
          "FULL",
          "SEMI",
          "ANTI",
          "SUBQUERY",
          "SUBQUERY");

  /** Columns of a relation that hold keys of a table. */
  private record Key(Table target, List<String> columns) {}

  /** A query, its keys, and its columns of small whole numbers. All names are unique. */
  private record Relation(String sql, List<Key> keys, List<String> numbers) {
    Relation as(String newSql) {
      return new Relation(newSql, keys, numbers);
    }

    List<String> columns() {
      return Stream.concat(keys.stream().flatMap(key -> key.columns().stream()), numbers.stream())
          .distinct()
          .toList();
    }
  }

  private final RandomSchema schema;
  private final Random random;
  private final boolean tinySides;
  private int names;

  /** With {@code tinySides}, some tables first meet so few rows that each bucket may hash them. */
  RandomQueries(RandomSchema schema, Random random, boolean tinySides) {
    this.tinySides = tinySides;
    this.schema = schema;
    this.random = random;
  }

  String next() {
    List<Table> children =
        schema.tables.stream().filter(table -> !table.allKeys().isEmpty()).toList();
    Relation result = grow(scan(any(children)), 1 + random.nextInt(4));
    List<String> columns = new ArrayList<>(result.columns());
    Collections.shuffle(columns, random);
    return "SELECT %s FROM (%s)"
        .formatted(
            String.join(", ", columns.subList(0, 1 + random.nextInt(columns.size()))),
            result.sql());
  }

  private Relation grow(Relation start, int joins) {
    Relation relation = start;
    for (int left = joins; left > 0; ) {
      Key key = any(relation.keys());
      Table table =
          any(
              schema.tables.stream()
                  .filter(t -> t.allKeys().stream().anyMatch(k -> k.target() == key.target()))
                  .toList());
      Relation other = scan(random.nextBoolean() ? key.target() : table);
      Key otherKey = any(other.keys().stream().filter(k -> k.target() == key.target()).toList());
      int nested = random.nextInt(3) == 0 ? random.nextInt(left) : 0;
      other = nested > 0 ? keeping(grow(other, nested), other, otherKey) : other;
      other = random.nextInt(5) == 0 ? reshape(other, otherKey) : other;
      relation =
          random.nextInt(4) == 0
              ? join(other, otherKey, relation, key)
              : join(relation, key, other, otherKey);
      relation = random.nextInt(4) == 0 ? reshape(relation, any(relation.keys())) : relation;
      left -= 1 + nested;
    }
    return relation;
  }

  private static Relation keeping(Relation grown, Relation original, Key key) {
    return grown.keys().contains(key) ? grown : original;
  }

  private Relation scan(Table table) {
    String prefix = name() + "_";
    String columns =
        table.columns.stream()
            .map(c -> c.name() + " AS " + prefix + c.name())
            .collect(joining(", "));
    List<Key> keys =
        table.allKeys().stream()
            .map(
                k -> new Key(k.target(), k.columns().stream().map(c -> prefix + c.name()).toList()))
            .toList();
    String filter = random.nextInt(3) == 0 ? " WHERE " + predicate("c0") : "";
    String tiny =
        tinySides && names % 2 == 1
            ? " %s JOIN range(2) r ON c0 = r.id"
                .formatted(List.of("INNER", "ANTI", "SEMI").get(names % 3))
            : "";
    return new Relation(
        "SELECT " + columns + " FROM " + table.name + tiny + filter, keys, List.of(prefix + "c0"));
  }

  private Relation join(Relation left, Key leftKey, Relation right, Key rightKey) {
    // Now and then the wrong condition: part of a key, or two columns that are no keys.
    int width = random.nextInt(20) == 0 ? 1 : leftKey.columns().size();
    String equals = random.nextInt(8) == 0 ? " <=> " : " = ";
    String condition =
        IntStream.range(0, width)
            .mapToObj(i -> leftKey.columns().get(i) + equals + rightKey.columns().get(i))
            .collect(joining(" AND "));
    if (random.nextInt(4) == 0) {
      condition +=
          " AND "
              + any(left.numbers())
              + any(List.of(" <= ", " <> ", " = ", " + 1 > "))
              + any(right.numbers());
    }
    String type = any(JOINS);
    if (type.equals("SUBQUERY")) {
      return left.as(
          "SELECT * FROM (%s) WHERE %s"
              .formatted(left.sql(), subquery(left, leftKey, right, rightKey, condition)));
    }
    String sql =
        "SELECT * FROM (%s) %s JOIN (%s) ON %s".formatted(left.sql(), type, right.sql(), condition);
    return type.equals("SEMI") || type.equals("ANTI")
        ? left.as(sql)
        : new Relation(sql, both(left.keys(), right.keys()), both(left.numbers(), right.numbers()));
  }

  private String subquery(
      Relation left, Key leftKey, Relation right, Key rightKey, String condition) {
    String exists = "EXISTS (SELECT 1 FROM (%s) WHERE %s)".formatted(right.sql(), condition);
    String in = "IN (SELECT %s FROM (%s))".formatted(list(rightKey), right.sql());
    return switch (random.nextInt(7)) {
      case 0 -> exists;
      case 1 -> "NOT " + exists;
      case 2, 3 -> exists + " OR " + predicate(any(left.numbers()));
      case 4 -> "(" + list(leftKey) + ") " + in;
      case 5 -> leftKey.columns().size() == 1 ? list(leftKey) + " NOT " + in : exists;
      default ->
          "%s <= (SELECT max(%s) FROM (%s))"
              .formatted(any(left.numbers()), any(right.numbers()), right.sql());
    };
  }

  /** Puts an operator on top that keeps this key. */
  private Relation reshape(Relation input, Key key) {
    String number = any(input.numbers());
    String result = name();
    Relation grouped = new Relation("", List.of(key), List.of(result));
    Relation widened = new Relation("", input.keys(), both(input.numbers(), List.of(result)));
    String from = " FROM (" + input.sql() + ")";
    String window = " OVER (PARTITION BY " + list(key) + " ORDER BY " + number + ") AS " + result;
    return switch (random.nextInt(10)) {
      case 0, 1, 2 ->
          grouped.as(
              "SELECT %s, %s AS %s%s GROUP BY %1$s"
                  .formatted(
                      list(key),
                      any(List.of("count(*)", "sum(%s)", "count(DISTINCT %s)")).formatted(number),
                      result,
                      from));
      case 3 ->
          grouped.as("SELECT DISTINCT %s, %s AS %s%s".formatted(list(key), number, result, from));
      case 4 -> widened.as("SELECT *, count(*)" + window + from);
      case 5 ->
          widened.as(
              "SELECT * FROM (SELECT *, rank()" + window + from + ") WHERE " + result + " <= 2");
      case 6 -> widened.as("SELECT *, explode(array(1, " + number + ")) AS " + result + from);
      case 7 ->
          grouped.as(
              "SELECT %s, count(DISTINCT %s) + sum(DISTINCT %2$s + 1) AS %s%s GROUP BY %1$s"
                  .formatted(list(key), number, result, from));
      case 8 ->
          input.as(
              "SELECT *" + from + " ORDER BY " + String.join(", ", input.columns()) + " LIMIT 20");
      default -> input.as("SELECT *" + from + " WHERE " + predicate(number));
    };
  }

  private String predicate(String number) {
    return number
        + any(List.of(" < 4", " > -1", " IS NOT NULL", " % 2 = 0", " IS DISTINCT FROM 3", " > 0"));
  }

  private String name() {
    return "n" + names++;
  }

  private <T> T any(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private static String list(Key key) {
    return String.join(", ", key.columns());
  }

  private static <T> List<T> both(List<T> first, List<T> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }
}
