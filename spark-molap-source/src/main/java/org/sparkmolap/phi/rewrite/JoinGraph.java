package org.sparkmolap.phi.rewrite;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.EqualTo;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.plans.Inner$;
import org.apache.spark.sql.catalyst.plans.InnerLike;
import org.apache.spark.sql.catalyst.plans.logical.Join;
import org.apache.spark.sql.catalyst.plans.logical.JoinHint;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.sparkmolap.base.plan.SafeExpressions;
import org.sparkmolap.base.plan.Seqs;

/**
 * A tree of joins whose order is free: inner joins, and the semi and anti joins among them, which
 * are filters. A set of inputs is a bit mask.
 */
final class JoinGraph {
  private static final int MOST_INPUTS = 40;

  private final List<Attribute> output;
  private final Predicate<Join> pinned;
  private final List<LogicalPlan> inputs = new ArrayList<>();
  private final List<Expression> conjuncts = new ArrayList<>();
  private final List<Join> filters = new ArrayList<>();
  private final Map<Integer, Join> filteringJoins = new HashMap<>();
  private final Map<ExprId, Long> owners = new HashMap<>();
  private final List<Link> links = new ArrayList<>();
  private final List<Chain> chains = new ArrayList<>();
  private EqualValues equated = EqualValues.NONE;

  /** A conjunct, and the inputs that it needs. */
  private record Link(Expression conjunct, long inputs) {}

  /** Attributes that a chain of equalities makes equal, so that any two can be joined. */
  private record Chain(List<Attribute> members, long inputs) {}

  private JoinGraph(Join top, Predicate<Join> pinned) {
    this.pinned = pinned;
    this.output = Seqs.list(top.output());
  }

  /**
   * The graph of the joins from this one down, if there is any order to choose. A pinned join is
   * one input.
   */
  static Optional<JoinGraph> of(Join top, Predicate<Join> pinned) {
    if (!isMovable(top)) {
      return Optional.empty();
    }
    JoinGraph graph = new JoinGraph(top, pinned);
    graph.collect(top);
    graph.addFilteringJoins();
    if (graph.size() <= 2 || graph.size() > MOST_INPUTS || !graph.findOwners()) {
      return Optional.empty();
    }
    graph.link();
    return Optional.of(graph);
  }

  int size() {
    return inputs.size();
  }

  LogicalPlan input(int index) {
    return inputs.get(index);
  }

  long everything() {
    return (1L << size()) - 1;
  }

  /** The join of two disjoint sets, if an equality connects them. */
  Optional<JoinStep> join(
      long left,
      Alternatives lefts,
      long right,
      Alternatives rights,
      Consumer<JoinReport> reports) {
    if (filteringJoin(left).isPresent()) {
      return filteringJoin(right).isPresent()
          ? Optional.empty()
          : join(right, rights, left, lefts, reports);
    }
    Optional<Join> filtering = filteringJoin(right);
    if (filtering.isPresent()) {
      Join join = filtering.get();
      return within(needs(join), left)
          ? Optional.of(
              new JoinStep(
                  join.joinType(), Conditions.conjuncts(join), join.hint(), lefts, rights, reports))
          : Optional.empty();
    }
    List<Expression> condition = new ArrayList<>();
    for (Chain chain : chains) {
      if ((chain.inputs() & left) != 0 && (chain.inputs() & right) != 0) {
        List<Attribute> here = unequal(chain, left, lefts.relation().equal());
        List<Attribute> there = unequal(chain, right, rights.relation().equal());
        here.forEach(member -> condition.add(new EqualTo(member, there.get(0))));
        there.stream().skip(1).forEach(member -> condition.add(new EqualTo(here.get(0), member)));
      }
    }
    for (Link link : links) {
      if (within(link.inputs(), left | right)
          && !within(link.inputs(), left)
          && !within(link.inputs(), right)) {
        condition.add(link.conjunct());
      }
    }
    return condition.isEmpty()
        ? Optional.empty()
        : Optional.of(
                new JoinStep(Inner$.MODULE$, condition, JoinHint.NONE(), lefts, rights, reports))
            .filter(JoinStep::isHashable);
  }

  /** The columns of a set that the joins still to come, or the result, need. */
  List<Attribute> needed(long set, EqualValues equal) {
    if (set == everything()) {
      return output;
    }
    Set<ExprId> needed = Conditions.ids(output);
    for (Link link : links) {
      if (!within(link.inputs(), set)) {
        needed.addAll(Conditions.ids(link.conjunct().references()));
      }
    }
    for (Chain chain : chains) {
      if (!within(chain.inputs(), set)) {
        needed.addAll(Conditions.ids(unequal(chain, set, equal)));
      }
    }
    filteringJoins.forEach(
        (index, join) -> {
          if (!within(1L << index, set)) {
            needed.addAll(Conditions.ids(join.references()));
          }
        });
    return IntStream.range(0, size())
        .filter(index -> within(1L << index, set) && !filteringJoins.containsKey(index))
        .boxed()
        .flatMap(index -> Seqs.<Attribute>stream(input(index).output()))
        .filter(column -> needed.contains(column.exprId()))
        .toList();
  }

  /**
   * A moved condition meets other rows than in Spark's plan, so it must be one that cannot fail.
   */
  private static boolean isMovable(Join join) {
    List<Expression> conjuncts = Conditions.conjuncts(join);
    Set<ExprId> left = Conditions.ids(join.left().output());
    return Sides.of(join.joinType())
            .filter(EnumSet.of(Sides.INNER, Sides.SEMI, Sides.ANTI)::contains)
            .isPresent()
        && join.hint().isEmpty()
        && conjuncts.stream().allMatch(SafeExpressions::cannotFail)
        && JoinKeys.of(conjuncts, left, Conditions.ids(join.right().output())).hashable();
  }

  private void collect(LogicalPlan plan) {
    LogicalPlan inner = plan;
    while (inner instanceof Project project
        && Seqs.stream(project.projectList()).allMatch(Attribute.class::isInstance)) {
      inner = project.child();
    }
    if (!(inner instanceof Join join) || !isMovable(join) || pinned.test(join)) {
      inputs.add(plan);
    } else if (join.joinType() instanceof InnerLike) {
      collect(join.left());
      collect(join.right());
      conjuncts.addAll(Conditions.conjuncts(join));
    } else {
      collect(join.left());
      filters.add(join);
    }
  }

  /** Spark repeats an IN subquery for each column that equals its own. Once is enough. */
  private void addFilteringJoins() {
    for (Expression conjunct : conjuncts) {
      if (conjunct instanceof EqualTo equality
          && equality.left() instanceof Attribute left
          && equality.right() instanceof Attribute right) {
        equated = equated.with(left.exprId(), right.exprId());
      }
    }
    for (Join join : filters) {
      if (filteringJoins.values().stream().noneMatch(earlier -> filtersAlike(earlier, join))) {
        filteringJoins.put(inputs.size(), join);
        inputs.add(join.right());
      }
    }
  }

  private boolean filtersAlike(Join first, Join second) {
    return first.joinType().equals(second.joinType())
        && matching(first).isPresent()
        && matching(first).equals(matching(second))
        && first.right().sameResult(second.right());
  }

  /** If a join only equates columns: which value each position of its right side must have. */
  private Optional<Set<List<?>>> matching(Join join) {
    List<ExprId> right =
        Seqs.<Attribute>stream(join.right().output()).map(Attribute::exprId).toList();
    JoinKeys keys =
        JoinKeys.of(
            Conditions.conjuncts(join), Conditions.ids(join.left().output()), Set.copyOf(right));
    return keys.others().isEmpty() && join.right().deterministic()
        ? Optional.of(
            keys.pairs().stream()
                .<List<?>>map(
                    pair ->
                        List.of(
                            right.indexOf(pair.right()),
                            equated.leader(pair.left()),
                            pair.nullSafe()))
                .collect(Collectors.toSet()))
        : Optional.empty();
  }

  /** False if two inputs share an attribute, which only their place in the tree told apart. */
  private boolean findOwners() {
    for (int index = 0; index < size(); index++) {
      if (!filteringJoins.containsKey(index)) {
        for (ExprId id : Conditions.ids(input(index).output())) {
          if (owners.put(id, 1L << index) != null) {
            return false;
          }
        }
      }
    }
    return filteringJoins.keySet().stream().allMatch(index -> owners(input(index).output()) == 0);
  }

  private void link() {
    Map<ExprId, Attribute> members = new LinkedHashMap<>();
    for (Expression conjunct : conjuncts) {
      long needs = owners(conjunct.references());
      if (Long.bitCount(needs) < 2) {
        links.add(new Link(conjunct, owners.values().stream().reduce(0L, (a, b) -> a | b)));
      } else if (conjunct instanceof EqualTo equality
          && equality.left() instanceof Attribute left
          && equality.right() instanceof Attribute right) {
        members.put(left.exprId(), left);
        members.put(right.exprId(), right);
      } else {
        links.add(new Link(conjunct, needs));
      }
    }
    // A set keeps its first member of a chain, so lead with those that the result needs anyway.
    Set<ExprId> wanted = Conditions.ids(output);
    Map<ExprId, List<Attribute>> groups = new LinkedHashMap<>();
    for (Attribute member :
        members.values().stream()
            .sorted(Comparator.comparing(column -> !wanted.contains(column.exprId())))
            .toList()) {
      groups.computeIfAbsent(equated.leader(member.exprId()), id -> new ArrayList<>()).add(member);
    }
    groups.values().forEach(group -> chains.add(new Chain(group, owners(Seqs.from(group)))));
  }

  /** A chain's members in a set, without those already known to equal an earlier one. */
  private List<Attribute> unequal(Chain chain, long set, EqualValues equal) {
    Set<ExprId> seen = new HashSet<>();
    return chain.members().stream()
        .filter(member -> (owners.getOrDefault(member.exprId(), 0L) & set) != 0)
        .filter(member -> seen.add(equal.leader(member.exprId())))
        .toList();
  }

  private Optional<Join> filteringJoin(long set) {
    return Long.bitCount(set) == 1
        ? Optional.ofNullable(filteringJoins.get(Long.numberOfTrailingZeros(set)))
        : Optional.empty();
  }

  private long needs(Join filteringJoin) {
    return owners(filteringJoin.references());
  }

  private long owners(scala.collection.Iterable<Attribute> columns) {
    return Conditions.ids(columns).stream()
        .mapToLong(id -> owners.getOrDefault(id, 0L))
        .reduce(0, (a, b) -> a | b);
  }

  private static boolean within(long part, long whole) {
    return (part & ~whole) == 0;
  }
}
