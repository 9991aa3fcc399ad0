package org.sparkmolap.table;

import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The foreign keys of a warehouse that refer to one table. Each child commits on its own, so a
 * crash may leave a key that refers to nothing, as dropping its parent does. So may a child that is
 * damaged.
 */
public final class References {
  private final Warehouse warehouse;
  private final TableName parent;
  private final List<Table> children;

  public References(Warehouse warehouse, Table parentTable) {
    this.warehouse = warehouse;
    this.parent = parentTable.name().orElseThrow();
    this.children =
        parentTable.current().primaryKey().isEmpty()
            ? List.of()
            : warehouse.namespaces().stream()
                .flatMap(namespace -> namespace.tables().stream())
                .filter(table -> !table.isUnreadable() && keysOf(table).findAny().isPresent())
                .toList();
  }

  /** Each as "name of table". */
  public List<String> describe() {
    return children.stream()
        .flatMap(child -> keysOf(child).map(key -> key.name() + " of " + child))
        .toList();
  }

  public void followRename(TableName newName) {
    for (Table child : children) {
      update(
          child.name().orElseThrow().equals(parent) ? warehouse.table(newName) : child,
          key ->
              Stream.of(
                  new ForeignKey(
                      key.name(), key.columns(), newName, key.parentColumns(), key.rely())));
    }
  }

  public void followNewKeyColumns(List<String> before, List<String> after) {
    for (Table child : children) {
      update(
          child,
          key ->
              Stream.of(
                  key.parentColumns().equals(before)
                      ? new ForeignKey(key.name(), key.columns(), parent, after, key.rely())
                      : key));
    }
  }

  public void drop() {
    children.forEach(child -> update(child, key -> Stream.empty()));
  }

  private Stream<ForeignKey> keysOf(Table table) {
    return table.latest().stream()
        .flatMap(snapshot -> snapshot.foreignKeys().stream())
        .filter(key -> key.parent().equals(parent));
  }

  private void update(Table child, Function<ForeignKey, Stream<ForeignKey>> change) {
    child.begin(child.current()).alter(definition -> updated(definition, change));
  }

  private TableDefinition updated(
      TableDefinition definition, Function<ForeignKey, Stream<ForeignKey>> change) {
    return definition.withKeys(
        definition.primaryKey(),
        definition.foreignKeys().stream()
            .flatMap(key -> key.parent().equals(parent) ? change.apply(key) : Stream.of(key))
            .toList());
  }
}
