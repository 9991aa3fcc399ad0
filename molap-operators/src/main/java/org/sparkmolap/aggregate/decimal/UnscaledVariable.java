package org.sparkmolap.aggregate.decimal;

import java.util.List;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenContext;
import org.apache.spark.sql.catalyst.expressions.codegen.ExprCode;
import org.apache.spark.sql.types.DecimalType;
import org.sparkmolap.base.plan.JavaExpression;

/** A decimal that generated code has already computed. It exists only while code is generated. */
public final class UnscaledVariable extends JavaExpression {
  private static final long serialVersionUID = 1L;

  private final DecimalType type;
  private final UnscaledCode variables;

  /** The caller emits the statements of {@code computed}. */
  public UnscaledVariable(DecimalType type, UnscaledCode computed) {
    this.type = type;
    this.variables = new UnscaledCode("", computed.isNull(), computed.unscaled(), computed.wide());
  }

  UnscaledCode variables() {
    return variables;
  }

  @Override
  public List<?> arguments() {
    return List.of(type, variables);
  }

  @Override
  public DecimalType dataType() {
    return type;
  }

  @Override
  public boolean nullable() {
    return true;
  }

  @Override
  public Object eval(InternalRow input) {
    throw new IllegalStateException("Cannot evaluate a variable outside its generated code.");
  }

  @Override
  public ExprCode doGenCode(CodegenContext ctx, ExprCode target) {
    return variables.boxedInto(target, type, true);
  }
}
