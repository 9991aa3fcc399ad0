package org.sparkmolap.fuzz;

/** A statement and the settings that it runs under. */
record Step(Statement statement, Settings settings) {
  boolean isQuery() {
    return statement instanceof Statement.Query;
  }
}
