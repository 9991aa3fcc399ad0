package org.sparkmolap.fuzz;

/** An expression and its type. */
record Term(Sql sql, Type type) {
  static Term of(Type type, String template, Object... arguments) {
    return new Term(Sql.of(template, arguments), type);
  }

  /** The same value, whichever of several equal ones a plan happens to keep. */
  Term settled() {
    return type.tieBreak().map(template -> of(type, template, sql)).orElse(this);
  }

  Term or(Object... simpler) {
    return new Term(sql.or(simpler), type);
  }

  String text() {
    return sql.text(Sql.Side.MOLAP);
  }
}
