package org.sparkmolap.base.codegen;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.BindReferences$;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.codegen.CodeBlock;
import org.apache.spark.sql.catalyst.expressions.codegen.CodeGenerator;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenContext;
import org.apache.spark.sql.catalyst.expressions.codegen.EmptyBlock$;
import org.apache.spark.sql.catalyst.expressions.codegen.ExprCode;
import org.apache.spark.sql.catalyst.expressions.codegen.ExprValue;
import org.apache.spark.sql.catalyst.expressions.codegen.FalseLiteral$;
import org.apache.spark.sql.catalyst.expressions.codegen.GenerateUnsafeProjection;
import org.apache.spark.sql.catalyst.expressions.codegen.JavaCode;
import org.apache.spark.sql.execution.CodegenSupport;
import org.sparkmolap.base.plan.Seqs;

/** The columns of one row as variables in generated code. */
public record Variables(List<Attribute> attributes, List<ExprCode> codes) {
  public static final Variables NONE = new Variables(List.of(), List.of());

  /** A column that needs no code to be read. */
  public static ExprCode evaluated(ExprValue isNull, ExprValue value) {
    return new ExprCode(EmptyBlock$.MODULE$, isNull, value);
  }

  /** New names for the parameters of a method. */
  public static Variables parameters(CodegenContext ctx, List<Attribute> attributes) {
    List<ExprCode> codes = new ArrayList<>();
    for (Attribute attribute : attributes) {
      ExprValue isNull =
          attribute.nullable()
              ? JavaCode.isNullVariable(ctx.freshName("isNull"))
              : FalseLiteral$.MODULE$;
      codes.add(evaluated(isNull, JavaCode.variable(ctx.freshName("value"), attribute.dataType())));
    }
    return new Variables(attributes, codes);
  }

  /** Columns that are read from a row where they are first needed. */
  public static Variables ofRow(CodegenContext ctx, String row, List<Attribute> attributes) {
    ctx.currentVars_$eq(null);
    ctx.INPUT_ROW_$eq(row);
    return new Variables(
        attributes, references(attributes).stream().map(column -> column.genCode(ctx)).toList());
  }

  public Variables and(Variables more) {
    return new Variables(
        Stream.concat(attributes.stream(), more.attributes.stream()).toList(),
        Stream.concat(codes.stream(), more.codes.stream()).toList());
  }

  /** The parameter list of a method that takes these columns. */
  public List<String> declarations() {
    List<String> declarations = new ArrayList<>();
    for (int i = 0; i < codes.size(); i++) {
      Attribute attribute = attributes.get(i);
      declarations.add(CodeGenerator.javaType(attribute.dataType()) + " " + codes.get(i).value());
      if (attribute.nullable()) {
        declarations.add("boolean " + codes.get(i).isNull());
      }
    }
    return declarations;
  }

  /** The arguments that pass these columns, once evaluated, to a method's parameters. */
  public List<String> argumentsFor(Variables parameters) {
    List<String> arguments = new ArrayList<>();
    for (int i = 0; i < parameters.codes.size(); i++) {
      arguments.add(codes.get(i).value().toString());
      if (parameters.attributes.get(i).nullable()) {
        arguments.add(codes.get(i).isNull().toString());
      }
    }
    return arguments;
  }

  /** Code for the columns that are not yet evaluated. They count as evaluated afterwards. */
  public String evaluate(CodegenSupport node) {
    return node.evaluateVariables(Seqs.from(codes));
  }

  /** Code for an expression over these columns, which evaluates those that it needs. */
  public ExprCode compute(CodegenContext ctx, CodegenSupport node, Expression expression) {
    String inputs =
        node.evaluateRequiredVariables(
            Seqs.from(attributes), Seqs.from(codes), expression.references());
    Scope.enter(ctx, codes);
    ExprCode result = bind(expression, attributes).genCode(ctx);
    String code = inputs + "\n" + result.code();
    return new ExprCode(new CodeBlock(Seqs.of(code), Seqs.of()), result.isNull(), result.value());
  }

  /** Code that writes these columns, once evaluated, into a reused UnsafeRow. */
  public ExprCode toRow(CodegenContext ctx) {
    Scope.enter(ctx, codes);
    return GenerateUnsafeProjection.createCode(ctx, Seqs.from(references(attributes)), false);
  }

  private static List<Expression> references(List<Attribute> attributes) {
    return IntStream.range(0, attributes.size())
        .<Expression>mapToObj(
            i -> new BoundReference(i, attributes.get(i).dataType(), attributes.get(i).nullable()))
        .toList();
  }

  public static Expression bind(Expression expression, List<Attribute> columns) {
    return BindReferences$.MODULE$.bindReference(
        expression,
        org.apache.spark.sql.catalyst.expressions.package$.MODULE$.AttributeSeq(Seqs.from(columns)),
        false);
  }
}
