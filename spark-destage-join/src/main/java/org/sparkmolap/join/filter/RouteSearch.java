package org.sparkmolap.join.filter;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.plans.FullOuter$;
import org.apache.spark.sql.catalyst.plans.InnerLike;
import org.apache.spark.sql.catalyst.plans.JoinType;
import org.apache.spark.sql.catalyst.plans.LeftSemi$;
import org.apache.spark.sql.catalyst.plans.RightOuter$;
import org.apache.spark.sql.execution.ColumnarToRowExec;
import org.apache.spark.sql.execution.FilterExec;
import org.apache.spark.sql.execution.InputAdapter;
import org.apache.spark.sql.execution.ProjectExec;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.WholeStageCodegenExec;
import org.apache.spark.sql.execution.aggregate.BaseAggregateExec;
import org.apache.spark.sql.execution.joins.BaseJoinExec;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.base.plan.Transparent;
import scala.collection.immutable.Seq;

/** Walks down a plan to find the {@link Route}s of one key. */
final class RouteSearch {
  /** Equal keys lead to one column of a node in many ways, whose number can double at each join. */
  private final IdentityHashMap<SparkPlan, Set<List<?>>> visited = new IdentityHashMap<>();

  Stream<Route> follow(SparkPlan plan, Expression value, boolean grouped) {
    boolean deterministic = Seqs.stream(plan.expressions()).allMatch(Expression::deterministic);
    return Route.columnOf(value)
        .filter(column -> deterministic && plan.outputSet().contains(column))
        .filter(
            column ->
                visited
                    .computeIfAbsent(plan, first -> new HashSet<>())
                    .add(List.of(column.exprId(), grouped)))
        .stream()
        .flatMap(column -> followColumn(plan, column, grouped));
  }

  private Stream<Route> followColumn(SparkPlan plan, Attribute column, boolean grouped) {
    if (plan instanceof FilteredScan scan) {
      int position = Seqs.list(Seqs.map(plan.output(), Attribute::exprId)).indexOf(column.exprId());
      return Stream.of(new Route(scan.inbox(), position, grouped));
    } else if (plan instanceof Transparent ours) {
      return follow(ours.equivalent(), column, grouped);
    } else if (plan instanceof ProjectExec project) {
      return sources(project.projectList(), column)
          .flatMap(source -> follow(project.child(), source, grouped));
    } else if (plan instanceof BaseAggregateExec aggregate) {
      return sources(aggregate.resultExpressions(), column)
          .flatMap(key -> sources(aggregate.groupingExpressions(), key))
          .flatMap(source -> follow(aggregate.child(), source, true));
    } else if (plan instanceof BaseJoinExec join) {
      return followJoin(join, column, grouped);
    }
    boolean keepsColumns =
        plan instanceof FilterExec
            || plan instanceof ColumnarToRowExec
            || plan instanceof InputAdapter
            || plan instanceof WholeStageCodegenExec;
    return keepsColumns ? follow(plan.children().head(), column, grouped) : Stream.empty();
  }

  /** Taking rows from any other side than these could add rows to the join's result. */
  private Stream<Route> followJoin(BaseJoinExec join, Attribute column, boolean grouped) {
    JoinType type = join.joinType();
    boolean both = type instanceof InnerLike || type instanceof LeftSemi$;
    List<Route> routes = new ArrayList<>();
    if (!(type instanceof FullOuter$ || type instanceof RightOuter$)) {
      follow(join.left(), column, grouped).forEach(routes::add);
    }
    if (type instanceof InnerLike || type instanceof RightOuter$) {
      follow(join.right(), column, grouped).forEach(routes::add);
    }
    for (int key = 0; both && key < join.leftKeys().size(); key++) {
      Expression left = join.leftKeys().apply(key);
      Expression right = join.rightKeys().apply(key);
      if (Route.columnOf(left).filter(column::semanticEquals).isPresent()) {
        follow(join.right(), right, grouped).forEach(routes::add);
      } else if (Route.columnOf(right).filter(column::semanticEquals).isPresent()) {
        follow(join.left(), left, grouped).forEach(routes::add);
      }
    }
    return routes.stream();
  }

  private static Stream<Attribute> sources(Seq<NamedExpression> outputs, Attribute column) {
    return Seqs.<NamedExpression>stream(outputs)
        .filter(output -> output.exprId().equals(column.exprId()))
        .limit(1)
        .flatMap(output -> Route.columnOf((Expression) output).stream());
  }
}
