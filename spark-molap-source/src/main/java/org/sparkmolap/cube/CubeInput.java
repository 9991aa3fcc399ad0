package org.sparkmolap.cube;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.AttributeSet;
import org.apache.spark.sql.catalyst.expressions.EqualTo;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.ExpressionSet;
import org.apache.spark.sql.catalyst.expressions.IsNotNull;
import org.apache.spark.sql.catalyst.expressions.SubqueryExpression;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.plans.logical.Union;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.base.plan.Conjuncts;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.read.FileSets;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.Snapshot;

/**
 * The rows that take the place of a table's under one aggregate: the cells of a cuboid, and the
 * facts appended since, each as a cell of its own.
 *
 * <p>The rewrite asks for conditions and columns in terms of the facts. Where the cube lacks
 * something, the answer is a placeholder of the right type and {@link #covers} turns false.
 */
final class CubeInput {
  private record Values(Expression ofCell, Expression ofFact) {}

  private final CubeState state;
  private final FileSet stored;
  private final FileSet newer;
  private final LogicalPlan facts;
  private final LogicalPlan cells;
  private final Signatures signatures;
  private final Map<Values, Alias> columns = new LinkedHashMap<>();
  private final List<Expression> cellConditions = new ArrayList<>();
  private List<Expression> factConditions = List.of();
  private boolean covers = true;

  /**
   * @param facts the query's relation
   */
  CubeInput(
      Cube cube,
      CubeState state,
      Snapshot table,
      FileSet newer,
      LogicalPlan facts,
      Signatures signatures) {

    this.state = state;
    this.newer = newer;
    this.facts = facts;
    this.stored = state.files(cube.root());
    this.cells =
        FileSets.relation(stored, "MolapCube " + cube.shortName() + table.remark(), table.files());
    this.signatures = signatures;
  }

  FileSet stored() {
    return stored;
  }

  boolean covers() {
    return covers;
  }

  void giveUp() {
    covers = false;
  }

  /** Keeps the rows that meet all conditions. */
  void filter(List<Expression> conditions) {
    factConditions = conditions;
    // From year(day) = 1995 Spark infers that day is not NULL, which a cube by year cannot test.
    List<Expression> tested =
        conditions.stream().filter(c -> !(c instanceof IsNotNull) || isOverDimensions(c)).toList();
    ExpressionSet implied = Conjuncts.filter(tested, facts).constraints();
    covers &= conditions.stream().allMatch(c -> tested.contains(c) || implied.contains(c));
    tested.forEach(condition -> cellConditions.add(overCells(condition)));
  }

  /** A column with the value of an expression over dimensions. */
  Attribute dimension(Expression overFacts) {
    return column(overCells(overFacts), overFacts);
  }

  /** A column that has one expression's value in a cell and the other's in a newer fact. */
  Attribute column(Expression ofCell, Expression ofFact) {
    covers &= ofFact.references().subsetOf(facts.outputSet());
    return columns
        .computeIfAbsent(
            new Values(ofCell, ofFact), key -> Expressions.alias(ofCell, "cell" + columns.size()))
        .toAttribute()
        .withNullability(ofCell.nullable() || ofFact.nullable());
  }

  boolean isOverDimensions(Expression overFacts) {
    return translate(overFacts).isPresent();
  }

  /** False if the expression's value can only come from a stored partial. */
  boolean mayCompute(Expression overFacts) {
    return newer.rows() > 0 || isOverDimensions(overFacts);
  }

  Expression overCells(Expression overFacts) {
    return orGiveUp(translate(overFacts), overFacts.dataType());
  }

  boolean stores(Partial partial) {
    return find(partial).isPresent();
  }

  Expression partial(Partial partial) {
    return orGiveUp(find(partial), partial.type());
  }

  long rows() {
    return state.cellsOf(cuboid()) + newer.rows();
  }

  /** The rows, with every column that was asked for. */
  LogicalPlan plan() {
    // First, since the other conditions must not meet the NULL that stands for ALL.
    Expression inCuboid =
        new EqualTo(cells.output().apply(CubeState.CUBOID), Expressions.literal(cuboid()));
    List<Expression> conditions =
        Stream.concat(Stream.of(inCuboid), cellConditions.stream()).toList();
    LogicalPlan plan =
        new Project(Seqs.from(columns.values()), Conjuncts.filter(conditions, cells));
    return newer.rows() == 0 ? plan : new Union(Seqs.of(plan, newerFacts()), false, false);
  }

  private LogicalPlan newerFacts() {
    LogicalPlan relation = FileSets.relation(newer, "newer facts");
    StructType schema = relation.schema();
    Map<ExprId, Attribute> twins = new HashMap<>();
    for (Attribute column : Seqs.<Attribute>list(facts.output())) {
      twins.put(column.exprId(), relation.output().apply(schema.fieldIndex(column.name())));
    }
    UnaryOperator<Expression> move =
        expression ->
            Expressions.replace(
                expression,
                node ->
                    node instanceof Attribute column
                        ? Optional.ofNullable(twins.get(column.exprId()))
                        : Optional.empty());
    return new Project(
        Seqs.from(
            columns.entrySet().stream()
                .map(
                    column ->
                        Expressions.alias(
                            move.apply(column.getKey().ofFact()), column.getValue().name()))
                .toList()),
        Conjuncts.filter(factConditions.stream().map(move).toList(), relation));
  }

  private int cuboid() {
    AttributeSet used =
        AttributeSet.apply(
            Seqs.<Expression>from(
                Stream.concat(columns.values().stream(), cellConditions.stream()).toList()));
    return state.smallestCovering(
        IntStream.range(0, state.definition().dimensions().size())
            .filter(d -> used.contains(cells.output().apply(CubeState.FIRST_DIMENSION + d)))
            .map(d -> 1 << d)
            .sum());
  }

  /** The same value computed from a cell's dimensions, if they decide it. */
  private Optional<Expression> translate(Expression overFacts) {
    if (!overFacts.deterministic()) {
      return Optional.empty();
    }
    Expression result =
        Expressions.replace(
            overFacts,
            node ->
                node.references().isEmpty()
                    ? Optional.of(node)
                    : findDimension(node).or(() -> DayRanges.overDays(node, this::findDimension)));
    boolean correlated =
        Expressions.nodes(result)
            .anyMatch(
                node -> node instanceof SubqueryExpression subquery && subquery.isCorrelated());
    return !correlated && result.references().subsetOf(cells.outputSet())
        ? Optional.of(result)
        : Optional.empty();
  }

  private Optional<Expression> findDimension(Expression overFacts) {
    return signatures.of(overFacts).flatMap(this::storedColumn);
  }

  private Optional<Expression> find(Partial partial) {
    return partial.signature(signatures).flatMap(this::storedColumn);
  }

  private Optional<Expression> storedColumn(String signature) {
    return state.column(signature).stream().<Expression>mapToObj(cells.output()::apply).findAny();
  }

  private Expression orGiveUp(Optional<Expression> found, DataType type) {
    covers &= found.isPresent();
    return found.orElseGet(() -> Expressions.nullOf(type));
  }
}
