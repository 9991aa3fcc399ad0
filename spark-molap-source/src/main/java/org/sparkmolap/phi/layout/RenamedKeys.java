package org.sparkmolap.phi.layout;

import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.format.FieldIds;
import org.sparkmolap.partition.keys.KeyGraph;
import org.sparkmolap.partition.keys.Locator;
import org.sparkmolap.partition.keys.Role;
import org.sparkmolap.table.Snapshot;

/**
 * A layout names key columns, and its parts know their ids. So it can follow when a table renames
 * one.
 */
final class RenamedKeys {
  private final Layout layout;
  private final NamespaceTables sources;

  private RenamedKeys(Layout layout, NamespaceTables sources) {
    this.layout = layout;
    this.sources = sources;
  }

  /** The layout with its keys as the tables now spell them. Its parts stay as they are. */
  static Layout follow(Layout layout, NamespaceTables sources) {
    RenamedKeys now = new RenamedKeys(layout, sources);
    KeyGraph graph =
        new KeyGraph(
            layout.graph().tables().stream()
                .map(
                    table ->
                        new KeyGraph.Table(
                            table.name(),
                            now.names(table.name(), table.primaryKey()),
                            table.rows(),
                            table.bytes()))
                .toList(),
            layout.graph().foreignKeys().stream().map(now::key).toList());
    return new Layout(
        layout.request(),
        graph,
        layout.buckets(),
        layout.roles().stream().map(now::role).toList(),
        layout.tables());
  }

  /**
   * Whether the part has each key column that the roles use, and not just a dropped one of that
   * name.
   */
  static boolean areTheSame(Layout followed, String table, StructType now) {
    Stream<String> foreign =
        followed.roles().stream()
            .flatMap(role -> role.edges().stream())
            .map(Role.Edge::key)
            .filter(key -> key.child().equals(table))
            .flatMap(key -> key.columns().stream());
    return Stream.concat(followed.graph().table(table).primaryKey().stream(), foreign)
        .allMatch(
            column -> FieldIds.laterName(column, now, followed.part(table).schema()).isPresent());
  }

  private Role role(Role role) {
    Locator locator = role.locator();
    return new Role(
        role.id(),
        role.placement(),
        role.table(),
        role.kind(),
        role.edges().stream().map(edge -> new Role.Edge(edge.role(), key(edge.key()))).toList(),
        locator == null
            ? null
            : new Locator(locator.lookup(), names(role.table(), locator.columns())));
  }

  private KeyGraph.ForeignKey key(KeyGraph.ForeignKey key) {
    return new KeyGraph.ForeignKey(key.child(), names(key.child(), key.columns()), key.parent());
  }

  private List<String> names(String table, List<String> columns) {
    TablePart part = layout.tables().get(table);
    Snapshot now = sources.snapshots().get(table);
    return part == null || now == null
        ? columns
        : columns.stream()
            .map(name -> FieldIds.laterName(name, part.schema(), now.schema()).orElse(name))
            .toList();
  }
}
