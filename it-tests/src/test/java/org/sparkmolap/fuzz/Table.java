package org.sparkmolap.fuzz;

import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/**
 * What the generators know of a table at one time.
 *
 * @param size the rows of its first write
 * @param arrived how many of its primary keys have been written
 */
record Table(String name, List<Column> columns, List<Key> keys, int size, int arrived) {
  Optional<Key> primaryKey() {
    return keys.stream().filter(Key::primary).findFirst();
  }

  List<Key> foreignKeys() {
    return keys.stream().filter(key -> !key.primary()).toList();
  }

  /** The columns that are in no key. The first is a small whole number that is never dropped. */
  List<Column> payload() {
    return columns.stream()
        .filter(column -> keys.stream().noneMatch(key -> key.columns().contains(column)))
        .toList();
  }

  Table named(String newName) {
    return new Table(newName, columns, keys, size, arrived);
  }

  Table withArrived(int count) {
    return new Table(name, columns, keys, size, count);
  }

  Table withColumns(List<Column> newColumns) {
    return new Table(name, newColumns, keys, size, arrived);
  }

  Table withKey(Key key) {
    List<Column> added = key.columns().stream().filter(c -> !columns.contains(c)).toList();
    return new Table(
        name, Lists.both(columns, added), Lists.both(keys, List.of(key)), size, arrived);
  }

  Table replacing(Column old, Column now) {
    UnaryOperator<Column> change = column -> column.equals(old) ? now : column;
    return new Table(
        name,
        columns.stream().map(change).toList(),
        keys.stream().map(key -> key.map(change)).toList(),
        size,
        arrived);
  }
}
