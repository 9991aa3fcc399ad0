package org.sparkmolap.aggregate.decimal;

import static org.sparkmolap.aggregate.decimal.UnscaledCode.NEVER_WIDE;
import static org.sparkmolap.aggregate.decimal.UnscaledCode.UNSCALED;
import static org.sparkmolap.aggregate.decimal.UnscaledCode.WIDE;
import static org.sparkmolap.aggregate.decimal.UnscaledCode.call;
import static org.sparkmolap.aggregate.decimal.UnscaledCode.fitted;
import static org.sparkmolap.aggregate.decimal.UnscaledCode.shifted;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.Add;
import org.apache.spark.sql.catalyst.expressions.CaseWhen;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.EqualTo;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.ExpressionEquals;
import org.apache.spark.sql.catalyst.expressions.GreaterThan;
import org.apache.spark.sql.catalyst.expressions.GreaterThanOrEqual;
import org.apache.spark.sql.catalyst.expressions.If;
import org.apache.spark.sql.catalyst.expressions.LessThan;
import org.apache.spark.sql.catalyst.expressions.LessThanOrEqual;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.Multiply;
import org.apache.spark.sql.catalyst.expressions.Subtract;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenContext;
import org.apache.spark.sql.catalyst.expressions.codegen.ExprCode;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.IntegralType;
import org.sparkmolap.aggregate.expression.StandIn;
import org.sparkmolap.base.plan.Seqs;

/**
 * Generates code that passes decimals from one operator to the next as longs. Operands are
 * evaluated in Spark's order and under Spark's conditions, so the same errors arise.
 */
public final class UnscaledGenerator {
  private static final Map<Class<?>, String> ARITHMETIC =
      Map.of(Add.class, " + ", Subtract.class, " - ", Multiply.class, " * ");

  private static final Map<Class<?>, String> COMPARISONS =
      Map.of(
          EqualTo.class, "==",
          LessThan.class, "<",
          LessThanOrEqual.class, "<=",
          GreaterThan.class, ">",
          GreaterThanOrEqual.class, ">=");

  /** Branches nest in the code, so a longer CASE is left to Spark. */
  private static final int MAX_CASE_CHILDREN = 33;

  private final CodegenContext ctx;

  public UnscaledGenerator(CodegenContext ctx) {
    this.ctx = ctx;
  }

  /** Whether a {@link DecimalOperation} can stand for this operator. */
  public static boolean covers(Expression operator) {
    if (operator instanceof Cast cast) {
      DataType from = cast.child().dataType();
      return isDecimal(cast.dataType()) && (isDecimal(from) || from instanceof IntegralType);
    }
    boolean known =
        ARITHMETIC.containsKey(operator.getClass()) || COMPARISONS.containsKey(operator.getClass());
    return known && Seqs.stream(operator.children()).allMatch(child -> isDecimal(child.dataType()));
  }

  /** Whether the type is a decimal, and not one of the legacy ones with a negative scale. */
  public static boolean isDecimal(DataType type) {
    return type instanceof DecimalType decimal && decimal.scale() >= 0;
  }

  /**
   * The parts of a decimal expression that are left to Spark and not under a branch. These are
   * worth sharing with other expressions; sharing the rest would only box it.
   */
  public static Stream<Expression> sharedParts(Expression expression) {
    if (isConditional(expression)) {
      return Stream.of(expression.children().head());
    }
    if (!(expression instanceof DecimalOperation)) {
      return Stream.of(expression);
    }
    // A NULL on the left keeps the right from being evaluated, and so from failing.
    Expression left = expression.children().head();
    Stream<Expression> always =
        left.nullable() ? Stream.of(left) : Seqs.stream(expression.children());
    return always.flatMap(UnscaledGenerator::sharedParts);
  }

  /** Code for a bound expression of a decimal or an integral type. */
  public UnscaledCode unscaled(Expression expression) {
    if (expression instanceof UnscaledVariable variable) {
      return variable.variables();
    }
    if (expression instanceof Literal literal && literal.value() instanceof Decimal value) {
      long unscaled = Unscaled.of(value, scale(literal));
      if (unscaled != Unscaled.WIDE) {
        return new UnscaledCode("", "false", unscaled + "L", NEVER_WIDE);
      }
    }
    if (ctx.subExprEliminationExprs().contains(new ExpressionEquals(expression))) {
      return unboxed(expression);
    }
    if (expression instanceof DecimalOperation operation) {
      return computed(operation.operator());
    }
    return isConditional(expression) ? conditional(expression) : unboxed(expression);
  }

  /** Code for a covered operator, with its result in the variables of {@code target}. */
  ExprCode boxed(Expression operator, ExprCode target) {
    return operator.dataType() instanceof DecimalType type
        ? computed(operator).boxedInto(target, type, operator.nullable())
        : comparison(operator, target);
  }

  private UnscaledCode unboxed(Expression expression) {
    ExprCode value = expression.genCode(ctx);
    String read = "(long) " + value.value();
    String wide = NEVER_WIDE;
    if (expression.dataType() instanceof DecimalType type) {
      if (type.precision() <= Unscaled.MAX_DIGITS) {
        // With no later use of the object, the JIT compiler can leave out its allocation.
        read = UnscaledCode.ofNarrowType(value.value().toString(), type);
      } else {
        read = "%s.of(%s, %s)".formatted(UNSCALED, value.value(), type.scale());
        wide = value.value().toString();
      }
    }
    String unscaled = ctx.freshName("unscaled");
    return new UnscaledCode(
        "%s\nlong %s = %s ? 0L : %s;\n".formatted(value.code(), unscaled, value.isNull(), read),
        value.isNull().toString(),
        unscaled,
        wide);
  }

  private UnscaledCode computed(Expression operator) {
    DecimalType type = (DecimalType) operator.dataType();
    List<Expression> children = Seqs.list(operator.children());
    List<UnscaledCode> operands = children.stream().map(this::unscaled).toList();
    UnscaledCode result = UnscaledCode.declare(ctx);
    if (operands.stream().allMatch(UnscaledCode::isNeverWide) && alwaysFits(operator, type)) {
      String assign =
          "%s = false;\n%s = %s;\n"
              .formatted(result.isNull(), result.unscaled(), unchecked(operator, operands, type));
      return new UnscaledCode(
          result.code() + unlessNull(operands, assign),
          result.isNull(),
          result.unscaled(),
          NEVER_WIDE);
    }
    int scale = exactScale(operator);
    String exact = operands.get(0).unscaled();
    if (operator instanceof Multiply) {
      exact = call("multiply", exact, operands.get(1).unscaled());
    } else if (!(operator instanceof Cast)) {
      exact =
          call(
              operator instanceof Add ? "add" : "subtract",
              shifted(exact, scale - scale(children.get(0))),
              shifted(operands.get(1).unscaled(), scale - scale(children.get(1))));
    }
    String fast = fitted(shifted(exact, type.scale() - scale), type);
    return result.then(unlessNull(operands, result.assign(fast, slow(operator, operands))));
  }

  /** Whether the operands' types prove that the result needs no rounding and no check. */
  private static boolean alwaysFits(Expression operator, DecimalType type) {
    if (type.precision() > Unscaled.MAX_DIGITS) {
      return false;
    }
    // Spark's arithmetic gives up digits only at its largest precision.
    return !(operator instanceof Cast cast)
        || (cast.child().dataType() instanceof DecimalType from
            && from.scale() <= type.scale()
            && from.precision() - from.scale() <= type.precision() - type.scale());
  }

  private static String unchecked(
      Expression operator, List<UnscaledCode> operands, DecimalType type) {
    List<String> terms = new ArrayList<>();
    for (int i = 0; i < operands.size(); i++) {
      int digits =
          operator instanceof Multiply ? 0 : type.scale() - scale(operator.children().apply(i));
      terms.add(operands.get(i).unscaled() + " * " + UnscaledCode.powerOfTen(digits));
    }
    return String.join(ARITHMETIC.getOrDefault(operator.getClass(), ""), terms);
  }

  /** The scale of the operator's result before it is rounded. */
  private static int exactScale(Expression operator) {
    IntStream scales = Seqs.stream(operator.children()).mapToInt(UnscaledGenerator::scale);
    return operator instanceof Multiply ? scales.sum() : scales.max().orElseThrow();
  }

  /** Both operands have one type, as the analyzer has cast them to it. */
  private ExprCode comparison(Expression operator, ExprCode target) {
    List<UnscaledCode> operands = Seqs.stream(operator.children()).map(this::unscaled).toList();
    String left = operands.get(0).unscaled();
    String right = operands.get(1).unscaled();
    String test = "%s %s %s".formatted(left, COMPARISONS.get(operator.getClass()), right);
    if (!operands.stream().allMatch(UnscaledCode::isNeverWide)) {
      test =
          "%1$s != %3$s && %2$s != %3$s ? %4$s : ((Boolean) %5$s).booleanValue()"
              .formatted(left, right, WIDE, test, slow(operator, operands));
    }
    String isNull = ctx.freshName("isNull");
    String compare = "%s = false;\n%s = %s;\n".formatted(isNull, target.value(), test);
    String code =
        "boolean %s = true;\nboolean %s = false;\n%s"
            .formatted(isNull, target.value(), unlessNull(operands, compare));
    return StandIn.result(target, code, isNull, operator.nullable());
  }

  /** The children of IF and CASE are pairs of a condition and a value, then perhaps a default. */
  private UnscaledCode conditional(Expression expression) {
    UnscaledCode result = UnscaledCode.declare(ctx);
    List<Expression> children = Seqs.list(expression.children());
    StringBuilder code = new StringBuilder();
    for (int i = 0; i + 1 < children.size(); i += 2) {
      ExprCode condition = children.get(i).genCode(ctx);
      code.append(
          "%s\nif (!%s && %s) {\n%s} else {\n"
              .formatted(
                  condition.code(),
                  condition.isNull(),
                  condition.value(),
                  copy(children.get(i + 1), result)));
    }
    if (children.size() % 2 == 1) {
      code.append(copy(children.get(children.size() - 1), result));
    }
    return result.then(code + "}\n".repeat(children.size() / 2));
  }

  private String copy(Expression branch, UnscaledCode result) {
    UnscaledCode value = unscaled(branch);
    // Keeping the object only when it is needed lets the JIT compiler leave out its allocation.
    return """
        %1$s%2$s = %3$s;
        %4$s = %5$s;
        if (%4$s == %8$s) %6$s = %7$s;
        """
        .formatted(
            value.code(),
            result.isNull(),
            value.isNull(),
            result.unscaled(),
            value.unscaled(),
            result.wide(),
            value.wide(),
            WIDE);
  }

  private String slow(Expression operator, List<UnscaledCode> operands) {
    List<String> arguments = operands.stream().map(o -> o.unscaled() + ", " + o.wide()).toList();
    return "%s.applyUnscaled(%s)"
        .formatted(SlowPath.ofOperator(ctx, operator), String.join(", ", arguments));
  }

  /** Evaluates operands until one is NULL, and runs the statements if none is. */
  private static String unlessNull(List<UnscaledCode> operands, String statements) {
    StringBuilder code = new StringBuilder();
    operands.forEach(o -> code.append("%sif (!%s) {\n".formatted(o.code(), o.isNull())));
    return code + statements + "}\n".repeat(operands.size());
  }

  private static boolean isConditional(Expression expression) {
    return (expression instanceof If || expression instanceof CaseWhen)
        && expression.dataType() instanceof DecimalType
        && expression.children().size() <= MAX_CASE_CHILDREN;
  }

  /** 0 for an integer. */
  public static int scale(Expression expression) {
    return expression.dataType() instanceof DecimalType decimal ? decimal.scale() : 0;
  }
}
