package org.sparkmolap.fuzz;

import java.util.List;

/**
 * Something that may follow FROM. The names of columns are unique in a query, and operators keep
 * them, so the shrinker can put an operator's input in its place.
 *
 * @param rows a rough guess, which keeps joins from growing without bounds
 */
record Relation(Sql sql, List<Column> columns, List<Key> keys, long rows) {
  /** A query over this relation that has the same columns. */
  Relation under(Sql query) {
    return under(query, columns);
  }

  /** A query over this relation. It has the keys whose columns it keeps. */
  Relation under(Sql query, List<Column> kept) {
    List<Key> keptKeys = keys.stream().filter(key -> kept.containsAll(key.columns())).toList();
    return new Relation(Sql.of("(%s)", query).or(sql), kept, keptKeys, rows);
  }

  Relation where(Sql condition) {
    return under(Sql.of("SELECT * FROM %s WHERE %s", sql, condition));
  }

  /** The columns that can be sorted and grouped by. */
  List<Column> ordered() {
    return columns.stream().filter(column -> column.type().isOrdered()).toList();
  }

  /** After an operator that keeps any one of several equal values, makes it the same one. */
  Relation settled() {
    if (columns.stream().allMatch(column -> column.type().tieBreak().isEmpty())) {
      return this;
    }
    List<Sql> items =
        columns.stream().map(c -> Sql.of("%s AS %s", c.term().settled(), c.name())).toList();
    return new Relation(Sql.of("(SELECT %s FROM %s)", Sql.list(items), sql), columns, keys, rows);
  }
}
