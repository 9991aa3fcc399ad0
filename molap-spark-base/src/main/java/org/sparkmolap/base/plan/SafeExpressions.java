package org.sparkmolap.base.plan;

import java.util.List;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.BinaryComparison;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.In;
import org.apache.spark.sql.catalyst.expressions.InSet;
import org.apache.spark.sql.catalyst.expressions.IsNotNull;
import org.apache.spark.sql.catalyst.expressions.IsNull;
import org.apache.spark.sql.catalyst.expressions.KnownFloatingPointNormalized;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.Not;
import org.apache.spark.sql.catalyst.expressions.Or;
import org.apache.spark.sql.catalyst.expressions.StringPredicate;
import org.apache.spark.sql.catalyst.optimizer.NormalizeNaNAndZero;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.IntegralType;

/** Recognises expressions that give a value for every row, whatever the settings. */
public final class SafeExpressions {
  private static final List<Class<?>> NEVER_FAIL =
      List.of(
          Attribute.class,
          Literal.class,
          And.class,
          Or.class,
          Not.class,
          BinaryComparison.class,
          In.class,
          InSet.class,
          IsNull.class,
          IsNotNull.class,
          StringPredicate.class,
          KnownFloatingPointNormalized.class,
          NormalizeNaNAndZero.class);

  private SafeExpressions() {}

  /** Whether it is safe to evaluate this on rows that Spark's own plan would never show it. */
  public static boolean cannotFail(Expression expression) {
    boolean safe =
        expression instanceof Cast cast
            ? widens(cast)
            : NEVER_FAIL.stream().anyMatch(type -> type.isInstance(expression));
    return safe && Seqs.stream(expression.children()).allMatch(SafeExpressions::cannotFail);
  }

  /** Whether a cast only gives a number more room. */
  public static boolean widens(Cast cast) {
    DataType from = cast.child().dataType();
    return isExactNumber(from)
        && isExactNumber(cast.dataType())
        && Cast.canUpCast(from, cast.dataType());
  }

  private static boolean isExactNumber(DataType type) {
    return type instanceof IntegralType || type instanceof DecimalType;
  }
}
