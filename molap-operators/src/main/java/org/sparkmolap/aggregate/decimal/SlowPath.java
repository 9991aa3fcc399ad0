package org.sparkmolap.aggregate.decimal;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenContext;
import org.apache.spark.sql.types.ByteType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.IntegerType;
import org.apache.spark.sql.types.ShortType;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.base.plan.Seqs;

/** Spark's own expression, which generated code calls for the operands that longs cannot serve. */
public final class SlowPath implements Serializable {
  private static final long serialVersionUID = 1L;

  private final Expression expression;
  private final List<DataType> operandTypes;

  private SlowPath(Expression expression, List<DataType> operandTypes) {
    this.expression = expression;
    this.operandTypes = operandTypes;
  }

  /** Code that names the slow path of an expression whose operands are fields of a row. */
  public static String ofBound(CodegenContext ctx, Expression bound, List<DataType> operandTypes) {
    return ctx.addReferenceObj(
        "slowPath", new SlowPath(bound, operandTypes), SlowPath.class.getName());
  }

  /** Code that names the slow path of an expression whose operands are its children. */
  static String ofOperator(CodegenContext ctx, Expression operator) {
    List<DataType> types = Seqs.list(Seqs.map(operator.children(), Expression::dataType));
    List<Expression> operands = new ArrayList<>();
    types.forEach(type -> operands.add(new BoundReference(operands.size(), type, false)));
    return ofBound(ctx, operator.withNewChildren(Seqs.from(operands)), types);
  }

  public @Nullable Object apply(@Nullable Object first, @Nullable Object second) {
    return expression.eval(new GenericInternalRow(new Object[] {first, second}));
  }

  public @Nullable Object applyUnscaled(long operand, @Nullable Decimal wide) {
    return apply(box(0, operand, wide), null);
  }

  public @Nullable Object applyUnscaled(
      long left, @Nullable Decimal wideLeft, long right, @Nullable Decimal wideRight) {
    return apply(box(0, left, wideLeft), box(1, right, wideRight));
  }

  private @Nullable Object box(int operand, long unscaled, @Nullable Decimal wide) {
    DataType type = operandTypes.get(operand);
    if (type instanceof DecimalType decimal) {
      return Unscaled.box(unscaled, wide, decimal.precision(), decimal.scale());
    }
    if (type instanceof ByteType) {
      return (byte) unscaled;
    }
    if (type instanceof ShortType) {
      return (short) unscaled;
    }
    if (type instanceof IntegerType) {
      return (int) unscaled;
    }
    return unscaled;
  }
}
