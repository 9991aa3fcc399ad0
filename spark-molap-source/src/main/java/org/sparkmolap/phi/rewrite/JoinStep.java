package org.sparkmolap.phi.rewrite;

import java.util.List;
import java.util.Optional;
import java.util.function.BinaryOperator;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.optimizer.BuildLeft$;
import org.apache.spark.sql.catalyst.optimizer.BuildRight$;
import org.apache.spark.sql.catalyst.optimizer.BuildSide;
import org.apache.spark.sql.catalyst.planning.ExtractSingleColumnNullAwareAntiJoin$;
import org.apache.spark.sql.catalyst.plans.JoinType;
import org.apache.spark.sql.catalyst.plans.logical.BROADCAST$;
import org.apache.spark.sql.catalyst.plans.logical.HintInfo;
import org.apache.spark.sql.catalyst.plans.logical.Join;
import org.apache.spark.sql.catalyst.plans.logical.JoinHint;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.OneRowRelation;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.plans.logical.Statistics;
import org.apache.spark.sql.internal.SQLConf;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.join.JoinSettings;
import org.sparkmolap.phi.exec.BucketJoin;
import org.sparkmolap.phi.exec.EveryBucket;
import scala.Option;

/** One join of two relations, and the ways to run it. */
final class JoinStep {

  private static final String NO_PLACEMENT =
      "no placement puts rows that agree on these columns in one bucket";

  private final JoinType type;
  private final Sides sides;
  private final List<Expression> conjuncts;
  private final JoinHint hint;
  private final Alternatives left;
  private final Alternatives right;
  private final JoinKeys keys;
  private final Consumer<JoinReport> reports;
  private boolean couldBeLocal;

  JoinStep(
      JoinType type,
      List<Expression> conjuncts,
      JoinHint hint,
      Alternatives left,
      Alternatives right,
      Consumer<JoinReport> reports) {
    this.reports = reports;
    this.type = type;
    this.sides = Sides.of(type).orElseThrow();
    this.conjuncts = conjuncts;
    this.hint = hint;
    this.left = left;
    this.right = right;
    this.keys = JoinKeys.of(conjuncts, left.relation().ids(), right.relation().ids());
  }

  boolean isHashable() {
    return keys.hashable();
  }

  /** Alternatives for the result, with no candidates yet. The output is chosen by what is equal. */
  Alternatives result(Function<EqualValues, List<Attribute>> output) {
    EqualValues equal = left.relation().equal();
    if (sides.yieldsRight()) {
      equal = equal.beside(right.relation().equal());
    }
    if (sides == Sides.INNER) {
      for (JoinKeys.Pair pair : keys.pairs()) {
        equal = equal.with(pair.left(), pair.right());
      }
    }
    Estimate estimate = left.relation().estimate().join(sides, right.relation().estimate(), keys);
    return new Alternatives(
        new Relation(output.apply(equal), equal, estimate),
        left.obstacle().or(right::obstacle).orElse("a join below it is not local"));
  }

  /** Adds every way to run the join. The one that is chosen is reported when its plan is built. */
  void addTo(Alternatives result) {
    if (keys.hashable() && hint.isEmpty()) {
      addLocal(result);
    }
    if (sides.canLookUpRight() && mayBroadcast(right, hint.rightHint())) {
      addBroadcast(result, left, right, BuildRight$.MODULE$);
    }
    if (sides.canLookUpLeft() && mayBroadcast(left, hint.leftHint())) {
      addBroadcast(result, right, left, BuildLeft$.MODULE$);
    }
    addSparksOwn(result);
  }

  private void addLocal(Alternatives result) {
    List<Candidate> rights = right.all();
    for (Candidate l : left.all()) {
      for (Candidate r : rights) {
        Optional<Spread> spread = Spread.join(sides, l.spread(), r.spread(), this::equates);
        if (spread.isPresent()) {
          couldBeLocal |= spread.get().isExact();
          double leftRows = left.relation().rows() * l.spread().weight();
          double rightRows = right.relation().rows() * r.spread().weight();
          double rows = result.relation().rows() * spread.get().weight();
          // Building on a preserved side needs a second pass over it.
          boolean buildLeft =
              leftRows * left.relation().width() * (sides.preservesLeft() ? 2 : 1)
                  < rightRows * right.relation().width() * (sides.preservesRight() ? 2 : 1);
          double cost =
              buildLeft
                  ? Costs.hashJoin(leftRows, rightRows, rows)
                  : Costs.hashJoin(rightRows, leftRows, rows);
          BuildSide build = buildLeft ? BuildLeft$.MODULE$ : BuildRight$.MODULE$;
          add(result, spread.get(), cost, l, r, bucketJoin(result, build, false));
        }
      }
    }
  }

  /** A broadcast side is whole in every partition, so the other keeps its spread. */
  private void addBroadcast(
      Alternatives result, Alternatives streamed, Alternatives built, BuildSide build) {
    Candidate whole = built.plain();
    Relation rows = built.relation();
    for (Candidate large : streamed.all()) {
      Spread spread = large.spread();
      if (spread.layout() != null) {
        double cost =
            Costs.broadcast(rows.rows(), rows.width())
                + spread.weight()
                    * Costs.hashJoin(0, streamed.relation().rows(), result.relation().rows());
        // A table for each bucket can filter the other side's scans, but must be worth building.
        boolean ownTables =
            keys.hashable()
                && hint.isEmpty()
                && rows.rows() * spread.buckets() <= streamed.relation().rows()
                && JoinSettings.filtersByKeys(SQLConf.get());
        Candidate small =
            ownTables
                ? whole.then(Spread.PLAIN, 0, plan -> new EveryBucket(spread.buckets(), plan))
                : whole;
        boolean buildLeft = build instanceof BuildLeft$;
        add(
            result,
            spread,
            cost,
            buildLeft ? small : large,
            buildLeft ? large : small,
            bucketJoin(result, build, !ownTables));
      }
    }
  }

  private void addSparksOwn(Alternatives result) {
    Relation l = left.relation();
    Relation r = right.relation();
    double moving = Costs.shuffle(l.rows(), l.width()) + Costs.shuffle(r.rows(), r.width());
    if (sides.canLookUpRight() && sparkBroadcasts(r)) {
      moving = Costs.broadcast(r.rows(), r.width());
    } else if (sides.canLookUpLeft() && sparkBroadcasts(l)) {
      moving = Costs.broadcast(l.rows(), l.width());
    }
    double joining =
        Costs.hashJoin(
            Math.min(l.rows(), r.rows()), Math.max(l.rows(), r.rows()), result.relation().rows());
    add(
        result,
        Spread.PLAIN,
        moving + joining,
        left.plain(),
        right.plain(),
        (first, second) -> {
          Join join = sparkJoin(first, second);
          reports.accept(new JoinReport(join, "spark", reason()));
          return join;
        });
  }

  private void add(
      Alternatives result,
      Spread spread,
      double cost,
      Candidate l,
      Candidate r,
      BinaryOperator<LogicalPlan> join) {
    Supplier<LogicalPlan> plan =
        () -> withOutput(join.apply(l.plan().get(), r.plan().get()), result.relation().output());
    result.add(
        new Candidate(spread, l.cost() + r.cost() + cost, l.usesLayout() || r.usesLayout(), plan));
  }

  private BinaryOperator<LogicalPlan> bucketJoin(
      Alternatives result, BuildSide build, boolean broadcast) {
    return (l, r) -> {
      Join join = sparkJoin(l, r);
      Statistics stats = result.relation().estimate().statistics(Seqs.list(join.output()));
      reports.accept(
          broadcast || l instanceof EveryBucket || r instanceof EveryBucket
              ? new JoinReport(join, "broadcast", reason())
              : new JoinReport(join, "local", null));
      return new BucketJoin(type, join.condition(), hint, build, broadcast, stats, l, r);
    };
  }

  private Join sparkJoin(LogicalPlan l, LogicalPlan r) {
    return new Join(l, r, type, Seqs.option(Conditions.and(conjuncts)), hint);
  }

  private String reason() {
    if (!hint.isEmpty()) {
      return "it has a hint";
    }
    if (!keys.hashable()) {
      return "it has no equality that a hash join can use";
    }
    return couldBeLocal
        ? "the query is estimated to cost less this way"
        : left.obstacle().or(right::obstacle).orElse(NO_PLACEMENT);
  }

  private boolean equates(List<ExprId> leftColumns, List<ExprId> rightColumns, boolean nullsToo) {
    for (int i = 0; i < leftColumns.size(); i++) {
      boolean found = false;
      for (JoinKeys.Pair pair : keys.pairs()) {
        found |=
            (nullsToo || !pair.nullSafe())
                && left.relation().equal().same(pair.left(), leftColumns.get(i))
                && right.relation().equal().same(pair.right(), rightColumns.get(i));
      }
      if (!found) {
        return false;
      }
    }
    return true;
  }

  private boolean mayBroadcast(Alternatives side, Option<HintInfo> sideHint) {
    if (!keys.hashable()) {
      return isNotIn();
    }
    if (!hint.isEmpty()) {
      return sideHint.isDefined() && sideHint.get().strategy().contains(BROADCAST$.MODULE$);
    }
    Relation relation = side.relation();
    return relation.estimate().cautiousBytes(relation.output()) <= threshold();
  }

  /** Spark broadcasts the subquery of a NOT IN whatever its size. */
  private boolean isNotIn() {
    return sides == Sides.ANTI
        && ExtractSingleColumnNullAwareAntiJoin$.MODULE$
            .unapply(sparkJoin(empty(left.relation()), empty(right.relation())))
            .isDefined();
  }

  /** Spark's own sizes take no account of filters. */
  private static boolean sparkBroadcasts(Relation side) {
    return side.estimate().ceiling() * side.width() <= threshold();
  }

  private static long threshold() {
    return SQLConf.get().autoBroadcastJoinThreshold();
  }

  private static LogicalPlan empty(Relation relation) {
    return new Project(Seqs.from(relation.output()), new OneRowRelation());
  }

  static LogicalPlan withOutput(LogicalPlan plan, List<Attribute> output) {
    return Seqs.list(plan.output()).equals(output) ? plan : new Project(Seqs.from(output), plan);
  }
}
