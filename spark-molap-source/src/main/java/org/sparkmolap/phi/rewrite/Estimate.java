package org.sparkmolap.phi.rewrite;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.AttributeMap$;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Statistics;
import org.sparkmolap.plan.Seqs;
import scala.Option;
import scala.math.BigInt;

/**
 * A guess at a relation's size. It steers choices, and no answer depends on it.
 *
 * @param ceiling the rows if no filter removed any, which is what a broadcast must survive
 */
record Estimate(double rows, double ceiling, Map<ExprId, Domain> domains) {
  /** A relation counts as at least its ceiling over this, however selective its filters seem. */
  private static final double TRUSTED_REDUCTION = 16;

  /** One read of a table, by identity. */
  static final class Source {
    private final double rows;

    Source(double rows) {
      this.rows = rows;
    }
  }

  /**
   * The values of a column before any filter.
   *
   * @param min with {@code max}, NaN if unknown
   */
  record Domain(double distinct, double min, double max, Set<Source> sources) {}

  /** Spark's own guess, for a plan whose tables we know nothing of. */
  static Estimate of(LogicalPlan plan) {
    Statistics stats = plan.stats();
    double rows =
        stats.rowCount().isDefined()
            ? stats.rowCount().get().toDouble()
            : stats.sizeInBytes().toDouble() / width(Seqs.list(plan.output()));
    rows = Math.min(rows, 1e18);
    return new Estimate(rows, rows * TRUSTED_REDUCTION, Map.of());
  }

  static double width(List<Attribute> output) {
    return 8 + output.stream().mapToDouble(column -> column.dataType().defaultSize()).sum();
  }

  /** The size to hold against the broadcast threshold. */
  double cautiousBytes(List<Attribute> output) {
    return Math.max(rows, ceiling / TRUSTED_REDUCTION) * width(output);
  }

  Statistics statistics(List<Attribute> output) {
    return new Statistics(
        BigInt.apply((long) Math.max(1, cautiousBytes(output))),
        Option.empty(),
        AttributeMap$.MODULE$.empty(),
        false);
  }

  Domain domain(ExprId column) {
    Domain domain = domains.get(column);
    return domain != null ? domain : new Domain(rows, Double.NaN, Double.NaN, Set.of());
  }

  Estimate filter(List<Expression> conjuncts) {
    return new Estimate(rows * new Selectivity(this).of(conjuncts), ceiling, domains);
  }

  Estimate through(Projection projection) {
    Map<ExprId, Domain> kept = new HashMap<>();
    projection.sources().forEach((output, source) -> kept.put(output, domain(source)));
    return new Estimate(rows, ceiling, kept);
  }

  Estimate groupBy(List<Expression> grouping) {
    List<Domain> keys = new ArrayList<>();
    for (Expression key : grouping) {
      Conditions.ids(key.references()).forEach(column -> keys.add(domain(column)));
    }
    double groups = combinations(keys);
    boolean known = keys.stream().noneMatch(key -> key.sources().isEmpty());
    return new Estimate(
        Math.min(rows, groups), known ? Math.min(ceiling, groups) : ceiling, domains);
  }

  Estimate join(Sides sides, Estimate right, JoinKeys keys) {
    Map<ExprId, Domain> both = new HashMap<>(domains);
    both.putAll(right.domains);
    double selectivity = new Selectivity(new Estimate(rows, ceiling, both)).of(keys.others());
    for (List<JoinKeys.Pair> key : compositeKeys(right, keys.pairs())) {
      double here = combinations(key.stream().map(pair -> domain(pair.left())).toList());
      double there = combinations(key.stream().map(pair -> right.domain(pair.right())).toList());
      // The columns of a composite key are not independent: the parent's count is the true one.
      selectivity /= Math.max(1, key.size() == 1 ? Math.max(here, there) : Math.min(here, there));
    }
    double matches = right.rows * selectivity;
    if (!sides.yieldsRight()) {
      double unmatched = Math.exp(-matches);
      double kept =
          sides == Sides.SEMI ? 1 - unmatched : sides == Sides.ANTI ? Math.max(0.1, unmatched) : 1;
      return new Estimate(rows * kept, ceiling, domains);
    }
    for (JoinKeys.Pair pair : keys.pairs()) {
      Domain shared = shared(domain(pair.left()), right.domain(pair.right()));
      both.put(pair.left(), shared);
      both.put(pair.right(), shared);
    }
    double preserved =
        Math.max(sides.preservesLeft() ? rows : 0, sides.preservesRight() ? right.rows : 0);
    boolean unique =
        isUnique(keys.pairs().stream().map(JoinKeys.Pair::left))
            || right.isUnique(keys.pairs().stream().map(JoinKeys.Pair::right));
    double most = unique ? Math.max(ceiling, right.ceiling) : ceiling * right.ceiling;
    return new Estimate(Math.max(preserved, rows * matches), Math.min(most, 1e30), both);
  }

  private boolean isUnique(Stream<ExprId> key) {
    return combinations(key.map(this::domain).toList()) >= 0.8 * ceiling;
  }

  /** Groups the pairs that join one table to one other. */
  private List<List<JoinKeys.Pair>> compositeKeys(Estimate right, List<JoinKeys.Pair> pairs) {
    List<List<JoinKeys.Pair>> keys = new ArrayList<>();
    for (JoinKeys.Pair pair : pairs) {
      keys.stream()
          .filter(key -> ofOneTable(key.get(0).left(), pair.left()))
          .filter(key -> right.ofOneTable(key.get(0).right(), pair.right()))
          .findFirst()
          .ifPresentOrElse(key -> key.add(pair), () -> keys.add(new ArrayList<>(List.of(pair))));
    }
    return keys;
  }

  private boolean ofOneTable(ExprId first, ExprId second) {
    return !Collections.disjoint(domain(first).sources(), domain(second).sources());
  }

  /**
   * How many values some columns have together: no more than a table that has them all has rows.
   */
  private static double combinations(List<Domain> columns) {
    double count = columns.stream().mapToDouble(Domain::distinct).reduce(1, (a, b) -> a * b);
    for (Domain column : columns) {
      for (Source source : column.sources()) {
        if (columns.stream().allMatch(other -> other.sources().contains(source))) {
          count = Math.min(count, source.rows);
        }
      }
    }
    return count;
  }

  private static Domain shared(Domain left, Domain right) {
    Set<Source> sources = new HashSet<>(left.sources());
    sources.addAll(right.sources());
    Domain larger = left.distinct() > right.distinct() ? left : right;
    return new Domain(larger.distinct(), larger.min(), larger.max(), sources);
  }
}
