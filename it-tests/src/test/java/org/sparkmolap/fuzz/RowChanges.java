package org.sparkmolap.fuzz;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Optional;

/** Draws DELETE, UPDATE and MERGE, and the query that checks their change feed. */
record RowChanges(Schema schema, Dice dice) {
  List<Statement> delete(Table table) {
    return List.of(new Statement.Delete(table.name(), condition(table)));
  }

  /** Foreign keys often, so that rows move between buckets and paths. */
  List<Statement> update(Table table) {
    List<Column> primary = table.primaryKey().map(Key::columns).orElse(List.of());
    List<Column> references =
        table.foreignKeys().stream()
            .flatMap(key -> key.columns().stream())
            .filter(column -> !primary.contains(column))
            .toList();
    List<Column> columns =
        Lists.both(
                dice.some(references, dice.below(3)),
                dice.some(table.payload(), dice.between(1, 3)))
            .stream()
            .distinct()
            .toList();
    return List.of(
        new Statement.Update(
            table.name(), columns, Rows.draw(schema, table, 0, 1, dice), condition(table)));
  }

  /** One row gets a new primary key, which orphans its children and may adopt others. */
  List<Statement> updateKey(Table table) {
    List<Column> key = table.primaryKey().map(Key::columns).orElse(List.of());
    if (key.isEmpty()) {
      return update(table);
    }
    Rows old = Rows.draw(schema, table, dice.below(Math.max(1, table.arrived())), 1, dice);
    String condition =
        key.stream()
            .map(column -> column.name() + " = " + old.first(column, Sql.Side.STOCK))
            .collect(joining(" AND "));
    schema.put(table.withArrived(table.arrived() + 1));
    return List.of(
        new Statement.Update(
            table.name(),
            key,
            Rows.draw(schema, table, table.arrived(), 1, dice),
            Sql.of(condition)));
  }

  List<Statement> merge(Table table) {
    return merge(table, Optional.empty());
  }

  List<Statement> mergeNewColumn(Table table) {
    Column added =
        new Column(
            schema.newName("c"), dice.any(List.of(Type.INT, Type.STRING, Type.DATE, Type.ARRAY)));
    return merge(
        table.withColumns(Lists.both(table.columns(), List.of(added))), Optional.of(added));
  }

  /** The rows of an earlier snapshot and the changes since must add up to the table's. */
  Statement feedSince(Table table, String view) {
    String columns =
        Column.names(
            table.columns().stream()
                .filter(column -> column.type().isAtomic() && column.type().tieBreak().isEmpty())
                .toList());
    String feed =
        "SELECT %s, if(_change_type IN ('insert', 'update_postimage'), 1, -1) FROM %s WITH (readChangeFeed = true, startingVersion = <after %s>)"
            .formatted(columns, table.name(), view);
    return new Statement.Query(
        new Sql.Translated(
            "SELECT %s, sum(sign) AS n FROM (SELECT %1$s, 1 AS sign FROM %s UNION ALL %s) GROUP BY %1$s HAVING n <> 0"
                .formatted(columns, view, feed),
            "SELECT %s, sum(1) AS n FROM %s GROUP BY %1$s".formatted(columns, table.name())),
        false,
        Optional.empty());
  }

  private List<Statement> merge(Table table, Optional<Column> added) {
    Column small = table.payload().get(0);
    int count = table.primaryKey().isPresent() ? dice.between(2, table.size() / 2 + 2) : 1;
    int first = dice.below(table.arrived() + 1);
    schema.put(table.withArrived(Math.max(table.arrived(), first + count)));
    boolean onlyInserts = added.isEmpty() && dice.percent(15);
    String never = Statement.Merge.NEVER;
    return List.of(
        new Statement.Merge(
            table.name(),
            Rows.draw(schema, table, first, count, dice),
            table.primaryKey().map(Key::columns).orElse(List.of(small)),
            onlyInserts
                ? never
                : dice.any(never, "s." + small.name() + " = 1", "t." + small.name() + " > 2"),
            onlyInserts
                ? never
                : dice.any("true", "true", "NOT t.%s <=> s.%1$s".formatted(small.name())),
            dice.any("true", "s." + small.name() + " < 3", onlyInserts ? "true" : never),
            onlyInserts ? never : dice.any(never, never, "t." + small.name() + " = 3"),
            added));
  }

  private Sql condition(Table table) {
    Expressions expressions = Expressions.of(table.columns(), dice);
    Sql condition = expressions.condition();
    if (!table.keys().isEmpty() && dice.percent(30)) {
      Key key = dice.any(table.keys());
      Table target = schema.table(key.target());
      condition =
          Sql.of(
              "(%s) IN (SELECT %s FROM %s WHERE %s)",
              Column.names(key.columns()),
              Column.names(target.primaryKey().orElseThrow().columns()),
              target.name(),
              Expressions.of(target.columns(), dice).condition());
    }
    // Most rows stay, or the queries that follow would have little to find.
    Sql few = Sql.of(table.payload().get(0).name() + dice.any(" < 2", " > 2", " IN (1, 3)"));
    return Expressions.combine(condition, "AND", few);
  }
}
