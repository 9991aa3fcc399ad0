package org.sparkmolap.partition.keys;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.sparkmolap.partition.keys.KeyGraph.ForeignKey;
import org.sparkmolap.partition.keys.Role.Edge;
import org.sparkmolap.partition.keys.Role.Kind;

/** Grows the roles of placements from their roots, along foreign keys. */
public final class Placements {
  /** A copy is shared from this fraction on: reading it all then costs at most twice as much. */
  private static final double SHARED_FRACTION = 0.5;

  private final KeyGraph graph;
  private final int buckets;
  private final int depth;
  private final double sharedFraction;

  private Placements(KeyGraph graph, int buckets, int depth, double sharedFraction) {
    this.graph = graph;
    this.buckets = buckets;
    this.depth = depth;
    this.sharedFraction = sharedFraction;
  }

  public static Placements of(KeyGraph graph, int buckets) {
    return new Placements(graph, buckets, Integer.MAX_VALUE, SHARED_FRACTION);
  }

  /** The paper's method: rows follow through one level only, and every copy is stored. */
  public static Placements asInThePaper(KeyGraph graph, int buckets) {
    return new Placements(graph, buckets, 1, Double.POSITIVE_INFINITY);
  }

  /** Every role of these roots. A role comes after those that its edges name. */
  public List<Role> whole(List<String> roots) {
    return withCopies(onceRoles(roots));
  }

  /** The roles of these roots that gain most, within a multiple of the tables' size. */
  public List<Role> within(List<String> roots, double budget) {
    StorageBudget choice = new StorageBudget(graph, buckets, budget);
    return choice.keepCopies(withCopies(choice.keepOnceRoles(onceRoles(roots))));
  }

  private List<Role> onceRoles(List<String> roots) {
    List<Role> roles = new ArrayList<>();
    roots.forEach(root -> grow(root, roles));
    return roles;
  }

  /** Breadth first, and along each foreign key once, which also ends a cycle. */
  private void grow(String root, List<Role> roles) {
    int first = roles.size();
    Locator byKey = new Locator(Locator.HASH, graph.table(root).primaryKey());
    roles.add(new Role(first, root, root, Kind.ROOT, List.of(), byKey));
    Set<ForeignKey> followed = new HashSet<>();
    for (int level = 0, from = first; level < depth && from < roles.size(); level++) {
      List<Role> parents = List.copyOf(roles.subList(from, roles.size()));
      from = roles.size();
      for (Role parent : parents) {
        for (ForeignKey key : graph.keysTo(parent.table())) {
          Locator locator = parent.locatorOfChild(key, graph.table(parent.table()).primaryKey());
          boolean known =
              roles.subList(first, roles.size()).stream()
                  .anyMatch(
                      role -> role.table().equals(key.child()) && locator.equals(role.locator()));
          if (followed.add(key) && !known) {
            List<Edge> edge = List.of(new Edge(parent.id(), key));
            roles.add(new Role(roles.size(), root, key.child(), Kind.FOLLOWS, edge, locator));
          }
        }
      }
    }
  }

  /**
   * Adds one copy of a table to a placement for all who refer to it. More rows than a join needs do
   * no harm to a copy, so several keys to one parent can use the same.
   */
  private List<Role> withCopies(List<Role> onceRoles) {
    List<Role> roles = new ArrayList<>(onceRoles);
    int next = roles.stream().mapToInt(Role::id).max().orElse(-1) + 1;
    for (String placement : onceRoles.stream().map(Role::placement).distinct().toList()) {
      for (String table : graph.childrenFirst()) {
        RoleSet known = new RoleSet(graph, buckets, roles);
        List<Edge> edges =
            roles.stream()
                .filter(role -> role.placement().equals(placement))
                .flatMap(role -> unmetKeys(known, role, table))
                .toList();
        boolean shared = known.fractionReferredTo(table, edges) >= sharedFraction;
        if (!shared) {
          edges = edges.stream().filter(edge -> known.role(edge.role()).stored()).toList();
        }
        if (!edges.isEmpty()) {
          Kind kind = shared ? Kind.SHARED : Kind.COPIED;
          roles.add(new Role(next++, placement, table, kind, edges, null));
        }
      }
    }
    return roles;
  }

  private Stream<Edge> unmetKeys(RoleSet known, Role role, String parent) {
    return graph.keysOf(role.table()).stream()
        .filter(key -> key.parent().equals(parent) && known.parentBeside(role, key).isEmpty())
        .map(key -> new Edge(role.id(), key));
  }
}
