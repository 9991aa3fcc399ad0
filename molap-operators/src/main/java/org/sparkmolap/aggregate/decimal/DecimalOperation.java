package org.sparkmolap.aggregate.decimal;

import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenContext;
import org.apache.spark.sql.catalyst.expressions.codegen.ExprCode;
import org.sparkmolap.aggregate.expression.StandIn;

/** A sum, difference, product, cast or comparison of decimals that is computed on longs. */
public final class DecimalOperation extends StandIn {
  private static final long serialVersionUID = 1L;

  public DecimalOperation(Expression operator) {
    super(operator);
  }

  /** A stand-in for the operator if longs can serve it, or else the operator. */
  public static Expression replacing(Expression operator) {
    return UnscaledGenerator.covers(operator) ? new DecimalOperation(operator) : operator;
  }

  @Override
  protected StandIn standInFor(Expression newOperator) {
    return new DecimalOperation(newOperator);
  }

  @Override
  public ExprCode doGenCode(CodegenContext ctx, ExprCode target) {
    return new UnscaledGenerator(ctx).boxed(operator(), target);
  }
}
