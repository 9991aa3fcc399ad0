package org.sparkmolap.phi.rewrite;

import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.expressions.SessionWindow;
import org.apache.spark.sql.catalyst.plans.logical.Aggregate;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.Generate;
import org.apache.spark.sql.catalyst.plans.logical.Join;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.plans.logical.RepartitionOperation;
import org.apache.spark.sql.catalyst.plans.logical.Sample;
import org.apache.spark.sql.catalyst.plans.logical.Union;
import org.apache.spark.sql.catalyst.plans.logical.UnionLoop;
import org.apache.spark.sql.catalyst.plans.logical.Window;
import org.apache.spark.sql.catalyst.plans.logical.WindowGroupLimit;
import org.apache.spark.sql.execution.columnar.InMemoryRelation;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.phi.exec.BucketScan;
import org.sparkmolap.phi.exec.Clustered;
import org.sparkmolap.phi.layout.QueryLayouts;
import scala.collection.immutable.Seq;

/** Walks one query's plan from the leaves up, and gathers the alternatives for each operator. */
final class RegionPlanner {
  private final RoleScans scans = new RoleScans();
  private final PruningJoins pruning = new PruningJoins(scans);
  private final IdentityHashMap<LogicalPlan, Alternatives> planned = new IdentityHashMap<>();
  private final Set<LogicalPlan> ordered = Collections.newSetFromMap(new IdentityHashMap<>());
  private final Consumer<JoinReport> reports;
  private final boolean explaining;

  RegionPlanner() {
    this.reports = report -> {};
    this.explaining = false;
  }

  /** One that reports each join. To that end it also rebuilds the parts that could stay. */
  RegionPlanner(Consumer<JoinReport> reports) {
    this.reports = reports;
    this.explaining = true;
  }

  /** The cheapest plan for the same rows: the very one given, if it is no gain to use a layout. */
  LogicalPlan rewrite(LogicalPlan plan) {
    // Looking for a layout takes requests, which a plan that cannot gain is spared.
    if (isPlannedLater(plan)
        || (!explaining
            && !(plan.exists(QueryLayouts::mayServe) && plan.exists(scans::isLaidOut)))) {
      return plan;
    }
    noteOrder(plan);
    return plan instanceof Aggregate || QueryLayouts.mayServe(plan)
        ? alternatives(plan).plain().plan().get()
        : plan.withNewChildren(Seqs.map(plan.children(), this::rewrite));
  }

  /** Spark optimizes the anchor and each step of a recursion when it runs them. */
  boolean isPlannedLater(LogicalPlan plan) {
    return plan instanceof UnionLoop && !explaining;
  }

  /** A join whose order cannot be chosen asks for its inputs again, at each level of nesting. */
  private Alternatives alternatives(LogicalPlan plan) {
    Alternatives known = planned.get(plan);
    if (known == null) {
      known = findAlternatives(plan);
      planned.put(plan, known);
    }
    return known;
  }

  private Alternatives findAlternatives(LogicalPlan plan) {
    noteOrder(plan);
    Alternatives found = scans.of(plan).orElseGet(() -> ofOperator(plan));
    Alternatives result = found.above(found.relation(), "");
    for (Candidate candidate : found.all()) {
      result.add(
          candidate.usesLayout() || explaining
              ? candidate
              : new Candidate(candidate.spread(), candidate.cost(), false, () -> plan));
    }
    return result;
  }

  /**
   * Notes the operators whose order of rows decides what {@code rand()} or a sample makes of each
   * row. A local join's order depends on the memory that it got, so a task that is run again could
   * yield other rows. After an operator that Spark shuffles for, the order is not repeatable in
   * Spark either.
   */
  private void noteOrder(LogicalPlan plan) {
    if (dependsOnOrder(plan) || ordered.contains(plan)) {
      Seqs.stream(plan.children()).filter(child -> !reorders(child)).forEach(ordered::add);
    }
  }

  private static boolean dependsOnOrder(LogicalPlan plan) {
    return plan instanceof Sample
        || !Seqs.stream(plan.expressions()).allMatch(Expression::deterministic);
  }

  private static boolean reorders(LogicalPlan plan) {
    return plan instanceof Aggregate
        || plan instanceof Window
        || (plan instanceof RepartitionOperation repartition && repartition.shuffle());
  }

  private Alternatives ofOperator(LogicalPlan plan) {
    if (dependsOnOrder(plan) || ordered.contains(plan)) {
      return opaque(plan);
    } else if (plan instanceof Project project) {
      return project(
          alternatives(project.child()),
          Seqs.list(project.projectList()),
          child -> over(plan).apply(BucketScan.pruned(child, project.references())));
    } else if (plan instanceof Generate generate) {
      Alternatives input = alternatives(generate.child());
      Relation unknown = input.relation().withEstimate(unknown(plan, List.of(input)));
      return rowByRow(plan, restate(input, unknown), Seqs.list(plan.output()));
    } else if (plan instanceof Filter filter) {
      return filter(filter);
    } else if (plan instanceof Aggregate aggregate) {
      return aggregate(aggregate);
    } else if (plan instanceof Window window) {
      return window(plan, window.partitionSpec());
    } else if (plan instanceof WindowGroupLimit limit) {
      return window(plan, limit.partitionSpec());
    } else if (plan instanceof Join join
        && Sides.of(join.joinType()).isPresent()
        && pruning.filteringSide(join).isEmpty()) {
      return join(join);
    }
    return opaque(plan);
  }

  private Alternatives filter(Filter filter) {
    Alternatives input = alternatives(filter.child());
    Relation relation = input.relation();
    Estimate estimate = relation.estimate().filter(Conditions.conjuncts(filter.condition()));
    return rowByRow(
        filter, restate(input, relation.withEstimate(estimate)), Seqs.list(filter.output()));
  }

  private Alternatives join(Join join) {
    Alternatives result =
        JoinGraph.of(join, below -> pruning.filteringSide(below).isPresent())
            .flatMap(graph -> JoinOrder.search(graph, this::alternatives, reports))
            .orElseGet(() -> inWrittenOrder(join));
    return project(result, Seqs.list(join.output()), plan -> plan);
  }

  private Alternatives inWrittenOrder(Join join) {
    Alternatives left = alternatives(join.left());
    Alternatives right = alternatives(join.right());
    JoinStep step =
        new JoinStep(
            join.joinType(), Conditions.conjuncts(join), join.hint(), left, right, reports);
    Alternatives result = step.result(equal -> Seqs.list(join.output()));
    step.addTo(result);
    return result;
  }

  private Alternatives aggregate(Aggregate aggregate) {
    Alternatives input = alternatives(aggregate.child());
    Relation rows = input.relation();
    Estimate groups = rows.estimate().groupBy(aggregate);
    // Each task sends each of its groups, and there are several tasks.
    double shuffled = Math.min(rows.rows(), 8 * groups.rows());
    Alternatives grouped =
        byKeys(
            aggregate,
            aggregate.groupingExpressions(),
            restate(input, rows.withEstimate(groups)),
            Costs.aggregate(rows.rows(), groups.rows()),
            Costs.shuffle(shuffled, groups.width(Seqs.list(aggregate.output()))));
    // Outside its aggregate functions, an output can only read grouping columns.
    return project(grouped, Seqs.list(aggregate.aggregateExpressions()), plan -> plan);
  }

  private Alternatives window(LogicalPlan window, Seq<Expression> partitionSpec) {
    Alternatives input = alternatives(window.children().head());
    Relation rows = input.relation();
    double shuffle = Costs.shuffle(rows.rows(), rows.width());
    Estimate widened =
        rows.estimate()
            .withWidths(
                rows.estimate().widths().spreadOver(Seqs.list(window.output()), rows.output()));
    Alternatives result =
        byKeys(
            window,
            partitionSpec,
            restate(input, rows.withEstimate(widened)),
            Costs.aggregate(rows.rows(), rows.rows()),
            shuffle);
    return project(result, Seqs.list(window.output()), plan -> plan);
  }

  /** An operator that needs rows with equal keys together, and is local where buckets do that. */
  private static Alternatives byKeys(
      LogicalPlan operator, Seq<Expression> keys, Alternatives input, double work, double shuffle) {
    // Spark merges session windows after it has brought rows together by the other keys alone.
    List<Attribute> columns =
        Seqs.stream(keys)
            .filter(Attribute.class::isInstance)
            .map(Attribute.class::cast)
            .filter(key -> !key.metadata().contains(SessionWindow.marker()))
            .toList();
    List<ExprId> ids = columns.stream().map(Attribute::exprId).toList();
    Alternatives result =
        input.above(
            input.relation(),
            "the " + operator.nodeName() + " below it has no key that decides a bucket");
    result.add(input.plain().then(Spread.PLAIN, work + shuffle, over(operator)));
    for (Candidate candidate : input.all()) {
      Spread spread = candidate.spread();
      if (spread.clusters(ids, input.relation().equal())) {
        result.add(
            candidate.then(
                spread,
                work * spread.weight(),
                child -> Clustered.around(over(operator), columns, spread.buckets(), child)));
      }
    }
    return result;
  }

  private static Alternatives rowByRow(
      LogicalPlan operator, Alternatives input, List<? extends NamedExpression> outputs) {
    return project(input, outputs, over(operator));
  }

  private static Alternatives project(
      Alternatives input,
      List<? extends NamedExpression> outputs,
      UnaryOperator<LogicalPlan> operator) {
    Projection projection = new Projection(input.relation().equal(), outputs);
    Relation relation =
        new Relation(
            outputs.stream().map(NamedExpression::toAttribute).toList(),
            projection.equalValues(),
            input.relation().estimate().through(projection));
    Alternatives result = input.above(relation, "a copied table's key is not among its columns");
    for (Candidate candidate : input.all()) {
      candidate
          .spread()
          .through(projection)
          .ifPresent(spread -> result.add(candidate.then(spread, 0, operator)));
    }
    return result;
  }

  /** An operator that we cannot run in buckets. Each of its inputs is planned on its own. */
  private Alternatives opaque(LogicalPlan plan) {
    if (plan instanceof Join join) {
      reports.accept(new JoinReport(join, "spark", whyLeftAlone(join)));
    }
    List<Alternatives> children =
        Seqs.stream(plan.children()).map(child -> inputOf(plan, child)).toList();
    List<Candidate> inputs = children.stream().map(Alternatives::plain).toList();
    Alternatives result =
        new Alternatives(
            new Relation(Seqs.list(plan.output()), EqualValues.NONE, unknown(plan, children)),
            obstacle(plan));
    result.add(
        new Candidate(
            Spread.PLAIN,
            inputs.stream().mapToDouble(Candidate::cost).sum(),
            inputs.stream().anyMatch(Candidate::usesLayout),
            () ->
                plan.withNewChildren(
                    Seqs.from(inputs.stream().map(input -> input.plan().get()).toList()))));
    return result;
  }

  private String whyLeftAlone(Join join) {
    if (ordered.contains(join)) {
      return "a random value or a sample above it depends on the order of its rows";
    }
    return pruning.filteringSide(join).isPresent()
        ? "its broadcast prunes the files of its other side"
        : "its type or condition is left to Spark";
  }

  @SuppressWarnings("ReferenceEquality") // Both sides of a join may be equal.
  private Alternatives inputOf(LogicalPlan operator, LogicalPlan child) {
    boolean prunes =
        operator instanceof Join join
            && pruning.filteringSide(join).filter(side -> side == child).isPresent();
    if (prunes || isPlannedLater(operator)) {
      Alternatives unchanged = new Alternatives(alternatives(child).relation(), "");
      unchanged.add(new Candidate(Spread.PLAIN, 0, false, () -> child));
      return unchanged;
    }
    return alternatives(child);
  }

  /** Spark's guess, with values that are no narrower than those they come from. */
  private static Estimate unknown(LogicalPlan plan, List<Alternatives> inputs) {
    Estimate guess = Estimate.of(plan);
    List<Attribute> columns =
        inputs.stream().flatMap(input -> input.relation().output().stream()).toList();
    Widths below =
        inputs.stream()
            .map(input -> input.relation().estimate().widths())
            .reduce(Widths.DEFAULT, Widths::and);

    List<Attribute> output = Seqs.list(plan.output());
    return guess.withWidths(
        guess
            .widths()
            .and(
                plan instanceof Union
                    ? below.united(
                        output, inputs.stream().map(input -> input.relation().output()).toList())
                    : below.spreadOver(output, columns)));
  }

  private static Alternatives restate(Alternatives input, Relation relation) {
    Alternatives result = input.above(relation, "");
    input.all().forEach(result::add);
    return result;
  }

  private static UnaryOperator<LogicalPlan> over(LogicalPlan operator) {
    return child -> operator.withNewChildren(Seqs.of(child));
  }

  private static String obstacle(LogicalPlan plan) {
    if (plan instanceof InMemoryRelation) {
      return "one side is in Spark's cache";
    }
    return plan.children().isEmpty()
        ? "one side is not a molap table"
        : "the " + plan.nodeName() + " below it cannot run bucket by bucket";
  }
}
