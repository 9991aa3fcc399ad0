package org.sparkmolap.base.codegen;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.codegen.CodeGenerator;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenContext;
import org.apache.spark.sql.catalyst.expressions.codegen.ExprCode;
import org.apache.spark.sql.catalyst.expressions.codegen.JavaCode;
import org.apache.spark.sql.types.DataType;
import org.sparkmolap.base.plan.Seqs;

/** The body of a generated method while it is written, and the variables that it can refer to. */
public final class Scope {
  private static final String NEVER = "false";

  private final CodegenContext ctx;
  private final UnaryOperator<Expression> prepare;
  private final List<ExprCode> variables;
  private final StringBuilder code = new StringBuilder();

  /**
   * @param prepare gives the form in which an expression is generated
   * @param variables have been evaluated, and bound references number them from 0
   */
  public Scope(CodegenContext ctx, UnaryOperator<Expression> prepare, List<ExprCode> variables) {
    this.ctx = ctx;
    this.prepare = prepare;
    this.variables = new ArrayList<>(variables);
    enter(ctx, variables);
  }

  /** Makes bound references mean these variables, in the code that is generated next. */
  static void enter(CodegenContext ctx, List<ExprCode> variables) {
    ctx.INPUT_ROW_$eq(null);
    ctx.currentVars_$eq(Seqs.from(variables));
  }

  public CodegenContext ctx() {
    return ctx;
  }

  public void add(Object statements) {
    code.append(statements).append('\n');
  }

  /** Declares a Java variable and gives its name. */
  public String local(String javaType, String name, String value) {
    String variable = ctx.freshName(name);
    add("%s %s = %s;".formatted(javaType, variable, value));
    return variable;
  }

  /** Declares a value that expressions can refer to. Its code runs only if it is not NULL. */
  public Expression declare(DataType type, String isNull, String value) {
    String javaType = CodeGenerator.javaType(type);
    if (isNull.equals(NEVER)) {
      String variable = local(javaType, "value", value);
      return refer(type, false, ExprCode.forNonNullValue(JavaCode.variable(variable, type)));
    }
    String flag = local("boolean", "isNull", isNull);
    String orDefault =
        "%s ? %s : %s".formatted(flag, CodeGenerator.defaultValue(type, false), value);
    String variable = local(javaType, "value", orDefault);
    return refer(
        type,
        true,
        ExprCode.apply(JavaCode.isNullVariable(flag), JavaCode.variable(variable, type)));
  }

  /** Declares a value that is never NULL. */
  public Expression declare(DataType type, String value) {
    return declare(type, NEVER, value);
  }

  /** Evaluates an expression now, for others to refer to. */
  public Expression declare(Expression expression) {
    ExprCode value = evaluate(expression);
    return declare(expression.dataType(), value.isNull().toString(), value.value().toString());
  }

  /** The expression as it is generated here. */
  public Expression prepared(Expression expression) {
    return prepare.apply(expression);
  }

  /** Code that is left for the caller to place. */
  public ExprCode generate(Expression expression) {
    return prepared(expression).genCode(ctx);
  }

  public ExprCode evaluate(Expression expression) {
    ExprCode value = generate(expression);
    add(value.code());
    return value;
  }

  public String code() {
    return code.toString();
  }

  private Expression refer(DataType type, boolean nullable, ExprCode variable) {
    variables.add(variable);
    enter(ctx, variables);
    return new BoundReference(variables.size() - 1, type, nullable);
  }
}
