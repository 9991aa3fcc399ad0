package org.sparkmolap.phi.layout;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import org.sparkmolap.partition.keys.KeyGraph;
import org.sparkmolap.table.ForeignKey;
import org.sparkmolap.table.Namespace;
import org.sparkmolap.table.PrimaryKey;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.TableName;

/** A namespace's tables, each at the snapshot that a layout is made from. */
record NamespaceTables(Namespace namespace, SortedMap<String, Snapshot> snapshots) {
  private static final org.slf4j.Logger LOG =
      org.slf4j.LoggerFactory.getLogger(NamespaceTables.class);

  static NamespaceTables current(Namespace namespace) {
    SortedMap<String, Snapshot> snapshots = new TreeMap<>();
    for (Table table : namespace.tables()) {
      table.latest().ifPresent(latest -> snapshots.put(table.name().orElseThrow().name(), latest));
    }
    return new NamespaceTables(namespace, snapshots);
  }

  Snapshot snapshot(String table) {
    return Objects.requireNonNull(snapshots.get(table), table);
  }

  /** The tables that have keys which a layout can use, and those keys. */
  KeyGraph keyGraph() {
    List<KeyGraph.Table> tables = new ArrayList<>();
    List<KeyGraph.ForeignKey> edges = new ArrayList<>();
    snapshots.forEach(
        (name, snapshot) -> {
          List<KeyGraph.ForeignKey> keys =
              snapshot.foreignKeys().stream()
                  .filter(key -> isUsable(name, key))
                  .map(key -> new KeyGraph.ForeignKey(name, key.columns(), key.parent().name()))
                  .distinct()
                  .toList();
          edges.addAll(keys);
          if (!keys.isEmpty() || !primaryKey(name).isEmpty()) {
            tables.add(
                new KeyGraph.Table(name, primaryKey(name), snapshot.rows(), snapshot.bytes()));
          }
        });
    return new KeyGraph(tables, edges);
  }

  /** Empty if the table has none that can be hashed. */
  List<String> primaryKey(String table) {
    return snapshot(table)
        .primaryKey()
        .map(PrimaryKey::columns)
        .filter(columns -> KeyTypes.hashedAs(snapshot(table).schema(), columns).isPresent())
        .orElse(List.of());
  }

  private boolean isUsable(String child, ForeignKey key) {
    String parent = key.parent().name();
    String problem;
    if (!key.parent().equals(new TableName(namespace.name(), parent))
        || !snapshots.containsKey(parent)) {
      problem = key.parent() + " is not a table of this namespace";
    } else if (!primaryKey(parent).equals(key.parentColumns())) {
      problem = "it does not refer to a primary key that can be hashed";
    } else if (!KeyTypes.hashedAs(snapshot(child).schema(), key.columns())
        .equals(KeyTypes.hashedAs(snapshot(parent).schema(), key.parentColumns()))) {
      problem = "its types do not hash like those of its parent's key";
    } else {
      return true;
    }
    LOG.warn(
        "The layout of {} leaves out foreign key {} of {}: {}",
        namespace,
        key.name(),
        child,
        problem);
    return false;
  }
}
