package org.sparkmolap.phi.rewrite;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;

/**
 * Finds the order of a graph's joins together with each input's role, by dynamic programming over
 * sets of inputs. Only the most promising sets of each size are kept, which for a graph of the
 * usual size is all of them.
 */
final class JoinOrder {
  private static final int LARGE_GRAPH = 10;
  private static final int SETS_KEPT = 40;
  private static final int SETS_KEPT_OF_LARGE_GRAPH = 12;

  private JoinOrder() {}

  /** Empty if equalities do not connect the inputs. */
  static Optional<Alternatives> search(
      JoinGraph graph, Function<LogicalPlan, Alternatives> planner, Consumer<JoinReport> reports) {
    List<Map<Long, Alternatives>> bySize =
        new ArrayList<>(List.of(Map.of(), new LinkedHashMap<>()));
    for (int index = 0; index < graph.size(); index++) {
      bySize.get(1).put(1L << index, planner.apply(graph.input(index)));
    }
    int kept = graph.size() > LARGE_GRAPH ? SETS_KEPT_OF_LARGE_GRAPH : SETS_KEPT;
    for (int size = 2; size <= graph.size(); size++) {
      Map<Long, Alternatives> found = new LinkedHashMap<>();
      for (int smaller = 1; smaller <= size / 2; smaller++) {
        combine(graph, bySize.get(size - smaller), bySize.get(smaller), found, reports);
      }
      found.entrySet().stream()
          .sorted(Comparator.comparingDouble(set -> promise(set.getValue())))
          .skip(kept)
          .map(Map.Entry::getKey)
          .toList()
          .forEach(found::remove);
      bySize.add(found);
    }
    return Optional.ofNullable(bySize.get(graph.size()).get(graph.everything()));
  }

  private static void combine(
      JoinGraph graph,
      Map<Long, Alternatives> lefts,
      Map<Long, Alternatives> rights,
      Map<Long, Alternatives> found,
      Consumer<JoinReport> reports) {
    for (Map.Entry<Long, Alternatives> leftSet : lefts.entrySet()) {
      for (Map.Entry<Long, Alternatives> rightSet : rights.entrySet()) {
        long left = leftSet.getKey();
        long right = rightSet.getKey();
        boolean mirrored = Long.bitCount(left) == Long.bitCount(right) && left > right;
        if ((left & right) == 0 && !mirrored) {
          graph
              .join(left, leftSet.getValue(), right, rightSet.getValue(), reports)
              .ifPresent(
                  step ->
                      step.addTo(
                          found.computeIfAbsent(
                              left | right,
                              set -> step.result(equal -> graph.needed(set, equal)))));
        }
      }
    }
  }

  private static double promise(Alternatives set) {
    return set.plain().cost() + Costs.hashJoin(set.relation().rows(), 0, 0);
  }
}
