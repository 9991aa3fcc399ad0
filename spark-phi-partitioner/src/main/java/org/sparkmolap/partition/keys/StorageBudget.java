package org.sparkmolap.partition.keys;

import static java.util.Comparator.comparingDouble;
import static java.util.Comparator.comparingInt;
import static java.util.stream.Collectors.toSet;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.sparkmolap.partition.keys.KeyGraph.ForeignKey;
import org.sparkmolap.partition.keys.Role.Kind;

/** Chooses roles greedily, by the bytes that their joins no longer move for each byte stored. */
final class StorageBudget {
  /** With fewer root keys than this for each bucket, the buckets come out uneven. */
  private static final int KEYS_PER_BUCKET = 8;

  /** A table this small may be uneven. */
  private static final long FEW_ROWS = 1000;

  /** A table is not stored a second time for less gain than this for each byte. */
  private static final double LEAST_GAIN = 0.05;

  private final KeyGraph graph;
  private final int buckets;
  private final double limit;

  StorageBudget(KeyGraph graph, int buckets, double multiple) {
    this.graph = graph;
    this.buckets = buckets;
    this.limit = multiple * graph.tables().stream().mapToLong(KeyGraph.Table::bytes).sum();
  }

  List<Role> keepOnceRoles(List<Role> candidates) {
    RoleSet all = set(candidates);
    List<Role> kept = List.of();
    while (true) {
      List<Role> current = kept;
      Optional<List<Role>> best =
          candidates.stream()
              .filter(role -> !current.contains(role) && isEven(role))
              .map(role -> withParents(current, role, all))
              .filter(next -> set(next).bytes() <= limit && isWorthStoring(current, next))
              .max(comparingDouble(next -> gainPerByte(current, next)));
      if (best.isEmpty()) {
        return withAnchors(kept, all);
      }
      kept = best.get();
    }
  }

  /** Drops the copies that do not fit, or that are larger than what they save. */
  List<Role> keepCopies(List<Role> candidates) {
    List<Role> kept = new ArrayList<>();
    for (Role role : candidates) {
      Set<Integer> ids = kept.stream().map(Role::id).collect(toSet());
      List<Role.Edge> edges = role.edges().stream().filter(e -> ids.contains(e.role())).toList();
      Role copy = new Role(role.id(), role.placement(), role.table(), role.kind(), edges, null);
      if (role.once()) {
        kept.add(role);
      } else if (!edges.isEmpty() && (!role.stored() || isWorthCopying(kept, copy))) {
        kept.add(copy);
      }
    }
    return kept;
  }

  private boolean isWorthCopying(List<Role> kept, Role copy) {
    RoleSet next = set(Stream.concat(kept.stream(), Stream.of(copy)).toList());
    double saved = next.localJoins(copy).stream().mapToDouble(this::movedBytes).sum();
    return next.bytes() <= limit && next.bytes(copy) < saved;
  }

  /** A join to a copy needs its other side in a once-role, so give each child table one. */
  private List<Role> withAnchors(List<Role> chosen, RoleSet all) {
    List<Role> kept = chosen;
    for (Role role : all.roles()) {
      if (role.kind() == Kind.ROOT
          && !graph.keysOf(role.table()).isEmpty()
          && !tables(kept).contains(role.table())) {
        List<Role> next = withAncestors(kept, role, all);
        kept = set(next).bytes() <= limit ? next : kept;
      }
    }
    return kept;
  }

  private boolean isEven(Role role) {
    return graph.table(role.placement()).rows() >= (long) KEYS_PER_BUCKET * buckets
        || graph.table(role.table()).rows() <= FEW_ROWS;
  }

  private boolean isWorthStoring(List<Role> current, List<Role> next) {
    double gain = gainPerByte(current, next);
    return gain >= LEAST_GAIN || (gain > 0 && !tables(current).containsAll(tables(next)));
  }

  private double gainPerByte(List<Role> current, List<Role> next) {
    return (saved(next) - saved(current)) / Math.max(1, set(next).bytes() - set(current).bytes());
  }

  private double saved(List<Role> roles) {
    RoleSet set = set(roles);
    return roles.stream()
        .flatMap(role -> set.localJoins(role).stream())
        .distinct()
        .mapToDouble(this::movedBytes)
        .sum();
  }

  /** What a join moves with no layout: both tables once, or the parent to every task. */
  private double movedBytes(ForeignKey key) {
    double parent = Math.max(1, graph.table(key.parent()).bytes());
    return Math.min(graph.table(key.child()).bytes() + parent, parent * buckets);
  }

  /** A role is judged with all parents that lie beside it, since each adds a local join. */
  private static List<Role> withParents(List<Role> kept, Role role, RoleSet all) {
    List<Role> roles = withAncestors(kept, role, all);
    for (ForeignKey key : all.localJoins(role)) {
      roles = withAncestors(roles, all.parentBeside(role, key).orElseThrow(), all);
    }
    return roles;
  }

  private static List<Role> withAncestors(List<Role> kept, Role role, RoleSet all) {
    Stream<Role> chain =
        Stream.iterate(
                Optional.of(role),
                Optional::isPresent,
                link -> link.get().edges().stream().findFirst().map(edge -> all.role(edge.role())))
            .map(Optional::get);
    return Stream.concat(kept.stream(), chain).distinct().sorted(comparingInt(Role::id)).toList();
  }

  private static Set<String> tables(List<Role> roles) {
    return roles.stream().map(Role::table).collect(toSet());
  }

  private RoleSet set(List<Role> roles) {
    return new RoleSet(graph, buckets, roles);
  }
}
