package org.sparkmolap.partition.keys;

import static java.util.stream.Collectors.toSet;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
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

  /** Roles that are only of use together, and the joins that they make local. */
  private record Step(Map<Integer, Role> roles, Set<ForeignKey> joins) {}

  List<Role> keepOnceRoles(List<Role> candidates) {
    RoleSet all = set(candidates);
    List<Step> steps =
        candidates.stream().filter(this::isEven).map(role -> step(role, all)).toList();
    Map<Integer, Role> kept = new TreeMap<>();
    Set<ForeignKey> local = new HashSet<>();
    for (Step best; (best = best(steps, kept, local)) != null; ) {
      kept.putAll(best.roles());
      local.addAll(best.joins());
    }
    // A join to a copy needs its other side in a once-role, so give each child table one.
    for (Role role : candidates) {
      if (role.kind() == Kind.ROOT
          && !graph.keysOf(role.table()).isEmpty()
          && !tables(kept).contains(role.table())
          && bytes(kept, Map.of(role.id(), role)) <= limit) {
        kept.put(role.id(), role);
      }
    }
    return List.copyOf(kept.values());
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

  private boolean isEven(Role role) {
    return graph.table(role.placement()).rows() >= (long) KEYS_PER_BUCKET * buckets
        || graph.table(role.table()).rows() <= FEW_ROWS;
  }

  private @Nullable Step best(List<Step> steps, Map<Integer, Role> kept, Set<ForeignKey> local) {
    double bytes = bytes(kept, Map.of());
    Set<String> tables = tables(kept);
    Step best = null;
    double bestGain = 0;
    for (Step step : steps) {
      double saved =
          step.joins().stream()
              .filter(key -> !local.contains(key))
              .mapToDouble(this::movedBytes)
              .sum();
      double newBytes = saved > 0 ? bytes(kept, step.roles()) : bytes;
      double gain = saved / Math.max(1, newBytes - bytes);
      if (gain > bestGain
          && newBytes <= limit
          && (gain >= LEAST_GAIN || !tables.containsAll(tables(step.roles())))) {
        best = step;
        bestGain = gain;
      }
    }
    return best;
  }

  private double bytes(Map<Integer, Role> kept, Map<Integer, Role> more) {
    Map<Integer, Role> both = new HashMap<>(kept);
    both.putAll(more);
    return (double) set(List.copyOf(both.values())).bytes();
  }

  /** What a join moves with no layout: both tables once, or the parent to every task. */
  private double movedBytes(ForeignKey key) {
    double parent = Math.max(1, graph.table(key.parent()).bytes());
    return Math.min(graph.table(key.child()).bytes() + parent, parent * buckets);
  }

  /** A role with all parents that lie beside it, and theirs, since each adds a local join. */
  private static Step step(Role role, RoleSet all) {
    Step step = new Step(new HashMap<>(), new LinkedHashSet<>());
    include(role, all, step);
    return step;
  }

  private static void include(Role role, RoleSet all, Step step) {
    if (step.roles().put(role.id(), role) == null) {
      role.edges().forEach(edge -> include(all.role(edge.role()), all, step));
      for (ForeignKey key : all.localJoins(role)) {
        step.joins().add(key);
        include(all.parentBeside(role, key).orElseThrow(), all, step);
      }
    }
  }

  private static Set<String> tables(Map<Integer, Role> roles) {
    return roles.values().stream().map(Role::table).collect(toSet());
  }

  private RoleSet set(List<Role> roles) {
    return new RoleSet(graph, buckets, roles);
  }
}
