package org.sparkmolap.workload;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Collects a workload's keys and words them as SQL. */
public final class Keys {
  private final Map<String, String> primaryKeys = new LinkedHashMap<>();
  private final List<String> foreignKeys = new ArrayList<>();

  /** Columns are separated by commas. */
  public Keys primary(String table, String columns) {
    primaryKeys.put(table, columns);
    return this;
  }

  /** Refers to the parent's primary key, which must have been added. */
  public Keys foreign(String table, String columns, String parent) {
    foreignKeys.add(
        "ALTER TABLE %s ADD CONSTRAINT fk_%s FOREIGN KEY (%s) REFERENCES %s (%s)"
            .formatted(
                table,
                columns.replaceAll("\\W+", "_"),
                columns,
                parent,
                Objects.requireNonNull(primaryKeys.get(parent), parent)));
    return this;
  }

  public List<String> statements() {
    List<String> statements = new ArrayList<>();
    primaryKeys.forEach(
        (table, columns) ->
            statements.add(
                "ALTER TABLE %s ADD CONSTRAINT pk_%s PRIMARY KEY (%s)"
                    .formatted(table, table, columns)));
    statements.addAll(foreignKeys);
    return statements;
  }
}
