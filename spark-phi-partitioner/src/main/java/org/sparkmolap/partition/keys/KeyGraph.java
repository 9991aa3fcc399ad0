package org.sparkmolap.partition.keys;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Tables, and the foreign keys between them. It may have cycles and parallel edges. */
public record KeyGraph(List<Table> tables, List<ForeignKey> foreignKeys) {

  /** A table and its size. The primary key is empty where it has none. */
  public record Table(String name, List<String> primaryKey, long rows, long bytes) {}

  /** A reference to a parent's primary key, with the columns in that key's order. */
  public record ForeignKey(String child, List<String> columns, String parent) {
    @Override
    public String toString() {
      return child + "(" + String.join(", ", columns) + ") -> " + parent;
    }
  }

  public Table table(String name) {
    return tables.stream()
        .filter(table -> table.name().equals(name))
        .findFirst()
        .orElseThrow(() -> new IllegalArgumentException("No table " + name + " in the key graph"));
  }

  /** The tables that can be the root of a placement: those with a primary key. */
  public List<String> roots() {
    return tables.stream().filter(table -> !table.primaryKey().isEmpty()).map(Table::name).toList();
  }

  List<ForeignKey> keysOf(String child) {
    return foreignKeys.stream().filter(key -> key.child().equals(child)).toList();
  }

  List<ForeignKey> keysTo(String parent) {
    return foreignKeys.stream().filter(key -> key.parent().equals(parent)).toList();
  }

  /** All tables, each before its parents wherever no cycle forbids that. */
  List<String> childrenFirst() {
    List<String> parentsFirst = new ArrayList<>();
    Set<String> seen = new HashSet<>();
    tables.forEach(table -> visit(table.name(), seen, parentsFirst));
    Collections.reverse(parentsFirst);
    return parentsFirst;
  }

  private void visit(String table, Set<String> seen, List<String> parentsFirst) {
    if (seen.add(table)) {
      keysOf(table).forEach(key -> visit(key.parent(), seen, parentsFirst));
      parentsFirst.add(table);
    }
  }
}
