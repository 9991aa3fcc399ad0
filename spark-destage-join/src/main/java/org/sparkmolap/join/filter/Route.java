package org.sparkmolap.join.filter;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Cast;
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
import org.apache.spark.sql.types.IntegralType;
import org.sparkmolap.plan.Seqs;
import org.sparkmolap.plan.Transparent;
import scala.collection.immutable.Seq;

/**
 * The way from one key of a join down to a column of a scan in the same task.
 *
 * <p>The join drops each probe row whose key its build side lacks. A route leads only through
 * operators for which taking away the input rows with some value in the column takes away output
 * rows with that value, and changes no others.
 */
public record Route(Inbox inbox, int column, boolean allOrNone) implements Serializable {
  /** The routes to the scans that decide the values of one of this plan's columns. */
  public static List<Route> to(SparkPlan plan, Expression key) {
    return follow(plan, key, false).toList();
  }

  /** The column whose value this is, as it is or as a wider integer. */
  public static Optional<Attribute> columnOf(Expression value) {
    if (value instanceof Alias alias) {
      return columnOf(alias.child());
    }
    if (value instanceof Cast cast
        && cast.dataType() instanceof IntegralType
        && cast.child().dataType() instanceof IntegralType
        && Cast.canUpCast(cast.child().dataType(), cast.dataType())) {
      return columnOf(cast.child());
    }
    return value instanceof Attribute column ? Optional.of(column) : Optional.empty();
  }

  public void deliver(int partition, KeyFilter filter) {
    inbox.put(partition, new Inbox.Delivery(column, filter, allOrNone));
  }

  private static Stream<Route> follow(SparkPlan plan, Expression value, boolean grouped) {
    boolean deterministic = Seqs.stream(plan.expressions()).allMatch(Expression::deterministic);
    return columnOf(value)
        .filter(column -> deterministic && plan.outputSet().contains(column))
        .stream()
        .flatMap(column -> followColumn(plan, column, grouped));
  }

  private static Stream<Route> followColumn(SparkPlan plan, Attribute column, boolean grouped) {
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
  private static Stream<Route> followJoin(BaseJoinExec join, Attribute column, boolean grouped) {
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
      if (columnOf(left).filter(column::semanticEquals).isPresent()) {
        follow(join.right(), right, grouped).forEach(routes::add);
      } else if (columnOf(right).filter(column::semanticEquals).isPresent()) {
        follow(join.left(), left, grouped).forEach(routes::add);
      }
    }
    return routes.stream().distinct();
  }

  private static Stream<Attribute> sources(Seq<NamedExpression> outputs, Attribute column) {
    return Seqs.<NamedExpression>stream(outputs)
        .filter(output -> output.exprId().equals(column.exprId()))
        .limit(1)
        .flatMap(output -> columnOf((Expression) output).stream());
  }
}
