package org.sparkmolap.fuzz;

import java.util.ArrayList;
import java.util.List;

/** Hands out the names of one query. */
final class Names {
  private int count;

  String next(String prefix) {
    return prefix + count++;
  }

  /** The items of a SELECT, and the columns that they make. */
  record Selection(List<Sql> items, List<Column> columns) {}

  Selection select(List<Term> terms) {
    List<Sql> items = new ArrayList<>();
    List<Column> columns = new ArrayList<>();
    for (Term term : terms) {
      Column column = new Column(next("x"), term.type());
      items.add(Sql.of("%s AS %s", term, column.name()));
      columns.add(column);
    }
    return new Selection(items, columns);
  }
}
