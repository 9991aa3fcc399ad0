package org.sparkmolap.aggregate.decimal;

import java.io.Serializable;
import java.math.BigInteger;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenContext;
import org.apache.spark.sql.catalyst.expressions.codegen.ExprCode;
import org.apache.spark.sql.types.DecimalType;
import org.sparkmolap.aggregate.expression.StandIn;

/**
 * A decimal in generated code.
 *
 * @param code statements that compute it
 * @param isNull a boolean
 * @param unscaled a long of at most 18 digits, or {@link Unscaled#WIDE}
 * @param wide a {@code Decimal} that holds the value whenever {@code unscaled} does not
 */
public record UnscaledCode(String code, String isNull, String unscaled, String wide)
    implements Serializable {
  /** The name of {@link Unscaled} in generated code. */
  public static final String UNSCALED = Unscaled.class.getName();

  /** {@link Unscaled#WIDE} in generated code. */
  public static final String WIDE = "Long.MIN_VALUE";

  /** The {@link #wide} of a value that is known to have an unscaled form. */
  static final String NEVER_WIDE = "null";

  boolean isNeverWide() {
    return wide.equals(NEVER_WIDE);
  }

  /** Code for the unscaled value of a {@code Decimal} whose type has at most 18 digits. */
  public static String ofNarrowType(String decimal, DecimalType type) {
    return "%s.ofNarrowType(%s, %s, %s)"
        .formatted(UNSCALED, decimal, type.precision(), type.scale());
  }

  /** New variables that start as NULL. */
  public static UnscaledCode declare(CodegenContext ctx) {
    String isNull = ctx.freshName("isNull");
    String unscaled = ctx.freshName("unscaled");
    String wide = ctx.freshName("wide");
    String code =
        "boolean %s = true;\nlong %s = 0L;\nDecimal %s = null;\n".formatted(isNull, unscaled, wide);
    return new UnscaledCode(code, isNull, unscaled, wide);
  }

  /** The same value, after more statements. */
  public UnscaledCode then(String statements) {
    return new UnscaledCode(code + statements, isNull, unscaled, wide);
  }

  /** Statements that set declared variables to a long, or to an object if that long is wide. */
  public String assign(String fast, String slow) {
    return """
        %1$s = false;
        %2$s = %4$s;
        if (%2$s == %6$s) {
          %3$s = (Decimal) %5$s;
          %1$s = %3$s == null;
        }
        """
        .formatted(isNull, unscaled, wide, fast, slow, WIDE);
  }

  /** The value as Spark's generated code wants it, in the variables of {@code target}. */
  ExprCode boxedInto(ExprCode target, DecimalType type, boolean nullable) {
    String boxing =
        "Decimal %s = %s.box(%s, %s, %s, %s);\n"
            .formatted(target.value(), UNSCALED, unscaled, wide, type.precision(), type.scale());
    return StandIn.result(target, code + boxing, isNull, nullable);
  }

  /** Code for a long with {@code digits} more digits after the point, rounded if negative. */
  public static String shifted(String unscaled, int digits) {
    if (digits == 0) {
      return unscaled;
    }
    if (Math.abs(digits) > Unscaled.MAX_DIGITS) {
      return WIDE;
    }
    return call(digits > 0 ? "multiply" : "divide", unscaled, powerOfTen(Math.abs(digits)));
  }

  /** Code for a long that is wide unless it fits both the type and a long decimal. */
  public static String fitted(String unscaled, DecimalType type) {
    return call("below", unscaled, powerOfTen(Math.min(type.precision(), Unscaled.MAX_DIGITS)));
  }

  /** Code that calls a binary method of {@link Unscaled}. */
  public static String call(String method, String left, String right) {
    return "%s.%s(%s, %s)".formatted(UNSCALED, method, left, right);
  }

  static String powerOfTen(int exponent) {
    return BigInteger.TEN.pow(exponent) + "L";
  }
}
