package org.sparkmolap.phi.rewrite;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.AttributeMap$;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.plans.logical.Aggregate;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Statistics;
import org.apache.spark.sql.types.StructField;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.format.ColumnSummary;
import org.sparkmolap.read.MolapScan;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.Snapshot;
import scala.Option;
import scala.math.BigInt;

/**
 * A guess at a relation's size. It steers choices, and no answer depends on it.
 *
 * @param ceiling the rows if no filter removed any, which is what a broadcast must survive
 */
record Estimate(
    double rows, double ceiling, Map<ExprId, Domain> domains, Widths widths, UniqueKeys unique) {
  /** A relation counts as at least its ceiling over this, however selective its filters seem. */
  private static final double TRUSTED_REDUCTION = 16;

  /** Allows for the error of a distinct count. */
  private static final double NEARLY_ALL = 0.8;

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
    List<Attribute> output = Seqs.list(plan.output());
    double bytes = stats.sizeInBytes().toDouble();
    double rows =
        Math.min(
            1e18,
            stats.rowCount().isDefined()
                ? stats.rowCount().get().toDouble()
                : bytes / Widths.DEFAULT.of(output));
    Widths widths = Widths.sharing(Math.min(bytes, 1e18) / Math.max(1, rows), output);
    return new Estimate(rows, rows * TRUSTED_REDUCTION, Map.of(), widths, UniqueKeys.NONE);
  }

  /** A table's rows, before any filter. */
  static Estimate of(MolapScan scan, List<Attribute> columns) {
    FileSet files = scan.files();
    Source source = new Source((double) files.rows());
    Map<ExprId, Domain> domains = new HashMap<>();
    Map<ExprId, Double> widths = new HashMap<>();
    for (Attribute column : columns) {
      StructField field = files.schema().apply(column.name());
      ColumnSummary summary = files.summary(field);
      domains.put(
          column.exprId(),
          new Domain(
              (double) summary.distinctCount().orElse(files.rows()),
              Selectivity.position(summary.lowerBound(field.dataType()).orElse(null)),
              Selectivity.position(summary.upperBound(field.dataType()).orElse(null)),
              Set.of(source)));
      widths.put(column.exprId(), (double) scan.averageBytes(column.name()));
    }
    UniqueKeys unique =
        scan.snapshot()
            .flatMap(Snapshot::primaryKey)
            .flatMap(key -> Conditions.named(key.columns(), columns))
            .map(UniqueKeys::of)
            .orElse(UniqueKeys.NONE);
    return new Estimate(
        (double) files.rows(), (double) files.rows(), domains, new Widths(widths), unique);
  }

  double width(List<Attribute> output) {
    return widths.of(output);
  }

  Estimate withWidths(Widths others) {
    return new Estimate(rows, ceiling, domains, others, unique);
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
    return new Estimate(
        rows * new Selectivity(this).of(conjuncts), ceiling, domains, widths, unique);
  }

  Estimate through(Projection projection) {
    Map<ExprId, Domain> kept = new HashMap<>();
    projection.sources().forEach((output, source) -> kept.put(output, domain(source)));
    return new Estimate(
        rows, ceiling, kept, widths.through(projection.outputs()), unique.through(projection));
  }

  Estimate groupBy(Aggregate aggregate) {
    List<Expression> grouping = Seqs.list(aggregate.groupingExpressions());
    List<Domain> keys = new ArrayList<>();
    for (Expression key : grouping) {
      Conditions.ids(key.references()).forEach(column -> keys.add(domain(column)));
    }
    double groups = combinations(keys);
    boolean known = keys.stream().noneMatch(key -> key.sources().isEmpty());
    double most = known ? Math.min(ceiling, groups) : ceiling;
    List<ExprId> key =
        grouping.stream().flatMap(value -> Conditions.valueOf(value).stream()).toList();
    return new Estimate(
        Math.min(rows, groups),
        most,
        domains,
        widths.gathered(Seqs.list(aggregate.aggregateExpressions()), ceiling / Math.max(1, most)),
        key.size() == grouping.size() ? UniqueKeys.of(key) : UniqueKeys.NONE);
  }

  Estimate join(Sides sides, Estimate right, JoinKeys keys) {
    Map<ExprId, Domain> both = new HashMap<>(domains);
    both.putAll(right.domains);
    double selectivity =
        new Selectivity(new Estimate(rows, ceiling, both, widths, unique)).of(keys.others());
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
      return new Estimate(rows * kept, ceiling, domains, widths, unique);
    }
    for (JoinKeys.Pair pair : keys.pairs()) {
      Domain shared = shared(domain(pair.left()), right.domain(pair.right()));
      both.put(pair.left(), shared);
      both.put(pair.right(), shared);
    }
    double preserved =
        Math.max(sides.preservesLeft() ? rows : 0, sides.preservesRight() ? right.rows : 0);
    boolean leftUnique = isUnique(keys.pairs().stream().map(JoinKeys.Pair::left).toList());
    boolean rightUnique = right.isUnique(keys.pairs().stream().map(JoinKeys.Pair::right).toList());
    // A side's keys stay unique if none of its rows can have two partners.
    UniqueKeys kept =
        (rightUnique ? unique : UniqueKeys.NONE).and(leftUnique ? right.unique : UniqueKeys.NONE);
    double most =
        leftUnique || rightUnique ? Math.max(ceiling, right.ceiling) : ceiling * right.ceiling;
    return new Estimate(
        Math.max(preserved, rows * matches),
        Math.min(most, 1e30),
        both,
        widths.and(right.widths),
        sides == Sides.INNER ? kept.equating(keys.pairs()) : kept);
  }

  /** Writes do not enforce a primary key, so the counts must not belie it either. */
  private boolean isUnique(List<ExprId> key) {
    return unique.within(key)
        && combinations(key.stream().map(this::domain).toList()) >= NEARLY_ALL * ceiling;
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
