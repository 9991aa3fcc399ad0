package org.sparkmolap.partition.keys;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.sparkmolap.partition.keys.KeyGraph.ForeignKey;
import org.sparkmolap.partition.keys.Role.Edge;

/** What some roles would cost and which joins they make local, from the tables' sizes alone. */
public record RoleSet(KeyGraph graph, int buckets, List<Role> roles) {

  public Role role(int id) {
    return roles.stream().filter(role -> role.id() == id).findFirst().orElseThrow();
  }

  /** The expected number of rows in a role, over all buckets. */
  public long rows(Role role) {
    long rows = graph.table(role.table()).rows();
    return role.stored() ? Math.round(fraction(role) * buckets * rows) : rows;
  }

  /** The expected size of a role if it were stored alone. */
  public long bytes(Role role) {
    return role.stored()
        ? Math.round(fraction(role) * buckets * graph.table(role.table()).bytes())
        : 0;
  }

  /** The expected size of all roles. A row that several put in one bucket is stored once. */
  public long bytes() {
    double bytes = 0;
    for (KeyGraph.Table table : graph.tables()) {
      double absent = 1;
      for (Role role : roles) {
        if (role.stored() && role.table().equals(table.name())) {
          absent *= 1 - fraction(role);
        }
      }
      bytes += (1 - absent) * buckets * table.bytes();
    }
    return Math.round(bytes);
  }

  /** The foreign keys whose joins this role makes local. */
  public List<ForeignKey> localJoins(Role role) {
    Stream<ForeignKey> keys =
        role.once()
            ? graph.keysOf(role.table()).stream().filter(key -> parentBeside(role, key).isPresent())
            : role.edges().stream().map(Edge::key);
    return keys.distinct().toList();
  }

  /** The once-role of the placement that holds each row's parent in that row's bucket. */
  Optional<Role> parentBeside(Role child, ForeignKey key) {
    List<String> parentKey = graph.table(key.parent()).primaryKey();
    List<Locator> locators = child.locators(graph.table(child.table()).primaryKey());
    return roles.stream()
        .filter(role -> role.once() && role.placement().equals(child.placement()))
        .filter(role -> role.table().equals(key.parent()))
        .filter(parent -> locators.contains(parent.locatorOfChild(key, parentKey)))
        .findFirst();
  }

  /** The fraction of a table that one bucket refers to, if references fall at random. */
  double fractionReferredTo(String table, List<Edge> edges) {
    double references = 0;
    for (Edge edge : edges) {
      Role source = role(edge.role());
      references += fraction(source) * graph.table(source.table()).rows();
    }
    return 1 - Math.exp(-references / Math.max(1, graph.table(table).rows()));
  }

  /** The fraction of its table that a role has in one bucket. */
  private double fraction(Role role) {
    return switch (role.kind()) {
      case ROOT, FOLLOWS -> 1.0 / buckets;
      case COPIED -> fractionReferredTo(role.table(), role.edges());
      case SHARED -> 1;
    };
  }
}
