package org.sparkmolap.phi.rewrite;

import static java.util.Comparator.comparingDouble;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The cheapest way found to compute a relation, for each spread of its rows. */
final class Alternatives {
  /** Bounds the planning time where a layout has very many roles. */
  private static final int MOST_CANDIDATES = 32;

  private final Relation relation;
  private final String obstacle;
  private final Map<Spread, Candidate> cheapest = new LinkedHashMap<>();

  /** The obstacle says why the rows are in no buckets, should no candidate put them there. */
  Alternatives(Relation relation, String obstacle) {
    this.relation = relation;
    this.obstacle = obstacle;
  }

  Relation relation() {
    return relation;
  }

  void add(Candidate candidate) {
    cheapest.merge(
        candidate.spread(), candidate, (old, fresh) -> fresh.cost() < old.cost() ? fresh : old);
  }

  List<Candidate> all() {
    if (cheapest.size() > MOST_CANDIDATES) {
      inBuckets().stream()
          .sorted(comparingDouble(Candidate::cost))
          .skip(MOST_CANDIDATES - 1)
          .forEach(candidate -> cheapest.remove(candidate.spread()));
    }
    return List.copyOf(cheapest.values());
  }

  /** The cheapest candidate that yields each row once, with nothing said of where. */
  Candidate plain() {
    return cheapest.values().stream()
        .filter(candidate -> candidate.spread().isExact())
        .min(comparingDouble(Candidate::cost))
        .orElseThrow()
        .then(Spread.PLAIN, 0, plan -> plan);
  }

  /** Why no candidate has the rows in buckets, if none has. */
  Optional<String> obstacle() {
    return inBuckets().isEmpty() ? Optional.of(obstacle) : Optional.empty();
  }

  /** Alternatives for an operator above this one, with no candidates yet. */
  Alternatives above(Relation result, String ownObstacle) {
    return new Alternatives(result, obstacle().orElse(ownObstacle));
  }

  private List<Candidate> inBuckets() {
    return cheapest.values().stream()
        .filter(candidate -> candidate.spread().layout() != null)
        .toList();
  }
}
