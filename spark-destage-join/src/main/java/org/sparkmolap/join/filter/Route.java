package org.sparkmolap.join.filter;

import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.types.IntegralType;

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
    return new RouteSearch().follow(plan, key, false).toList();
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
}
