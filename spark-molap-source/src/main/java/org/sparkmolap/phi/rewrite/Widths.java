package org.sparkmolap.phi.rewrite;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.catalyst.expressions.aggregate.Collect;
import org.apache.spark.sql.types.DecimalType;
import org.sparkmolap.base.plan.Seqs;

/**
 * The average bytes of each column's values in memory. Spark takes every string for 20 bytes and
 * every array for one element, which is too little to decide a broadcast by. No column counts for
 * less than in Spark.
 */
record Widths(Map<ExprId, Double> known) {
  static final Widths DEFAULT = new Widths(Map.of());

  private static final int ROW_OVERHEAD = 8;

  /** For rows of a known size: any column that can grow may be the one that holds the excess. */
  static Widths sharing(double rowBytes, List<Attribute> columns) {
    List<Attribute> growing = columns.stream().filter(Widths::canGrow).toList();
    double excess = Math.max(0, rowBytes - DEFAULT.of(columns));
    Map<ExprId, Double> widths = new HashMap<>();
    growing.forEach(
        column ->
            widths.put(column.exprId(), column.dataType().defaultSize() + excess / growing.size()));
    return new Widths(widths);
  }

  /** The bytes of a row of these columns. */
  double of(List<Attribute> columns) {
    return ROW_OVERHEAD + columns.stream().mapToDouble(this::ofColumn).sum();
  }

  /** The greater of two opinions on each column. */
  Widths and(Widths other) {
    Map<ExprId, Double> both = new HashMap<>(known);
    other.known.forEach((column, width) -> both.merge(column, width, Math::max));
    return new Widths(both);
  }

  /** A computed value is taken to be as long as all that it is made of. */
  Widths through(List<? extends NamedExpression> outputs) {
    Map<ExprId, Double> widths = new HashMap<>();
    for (NamedExpression output : outputs) {
      widths.put(
          output.exprId(),
          Math.max(known.getOrDefault(output.exprId(), 0.0), ofValue((Expression) output)));
    }
    return new Widths(widths);
  }

  /** With the outputs of an aggregate, of which some hold a value from each row of their group. */
  Widths gathered(List<NamedExpression> outputs, double rowsPerGroup) {
    Map<ExprId, Double> widths = new HashMap<>(known);
    for (NamedExpression output : outputs) {
      Expression value = (Expression) output;
      if (canGrow(value) && value.exists(Collect.class::isInstance)) {
        widths.put(
            output.exprId(),
            rowsPerGroup
                * Seqs.<Attribute>stream(value.references()).mapToDouble(this::ofColumn).sum());
      }
    }
    return new Widths(widths);
  }

  /** For an operator whose new columns may hold the values of any column of its inputs. */
  Widths spreadOver(List<Attribute> output, List<Attribute> input) {
    double widest =
        input.stream().filter(Widths::canGrow).mapToDouble(this::ofColumn).max().orElse(0);
    Map<ExprId, Double> widths = new HashMap<>();
    output.stream()
        .filter(Widths::canGrow)
        .forEach(
            column -> widths.put(column.exprId(), known.getOrDefault(column.exprId(), widest)));
    return new Widths(widths);
  }

  /** For a union, each of whose columns is as wide as the widest at its position. */
  Widths united(List<Attribute> output, List<List<Attribute>> inputs) {
    Map<ExprId, Double> widths = new HashMap<>();
    for (List<Attribute> input : inputs) {
      for (int i = 0; i < input.size(); i++) {
        widths.merge(output.get(i).exprId(), ofColumn(input.get(i)), Math::max);
      }
    }
    return new Widths(widths);
  }

  private double ofValue(Expression value) {
    return canGrow(value)
        ? Seqs.<Attribute>stream(value.references())
            .filter(Widths::canGrow)
            .mapToDouble(this::ofColumn)
            .sum()
        : 0;
  }

  private double ofColumn(Attribute column) {
    return Math.max(column.dataType().defaultSize(), known.getOrDefault(column.exprId(), 0.0));
  }

  private static boolean canGrow(Expression value) {
    return !(UnsafeRow.isFixedLength(value.dataType()) || value.dataType() instanceof DecimalType);
  }
}
