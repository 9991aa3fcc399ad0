package org.sparkmolap.fuzz;

import static java.util.stream.Collectors.joining;

import java.util.List;

/** A column of a table or of a part of a query. */
record Column(String name, Type type) {
  Term term() {
    return new Term(new Sql.Text(name), type);
  }

  String ddl() {
    return name + " " + type.ddl();
  }

  static String ddl(List<Column> columns) {
    return columns.stream().map(Column::ddl).collect(joining(", "));
  }

  static String names(List<Column> columns) {
    return columns.stream().map(Column::name).collect(joining(", "));
  }

  static List<Term> terms(List<Column> columns) {
    return columns.stream().map(Column::term).toList();
  }
}
