package org.sparkmolap.aggregate.expression;

import java.util.Optional;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Like;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenContext;
import org.apache.spark.sql.catalyst.expressions.codegen.ExprCode;
import org.sparkmolap.base.kernel.LikePattern;

/** LIKE as a search in bytes, where Spark decodes each string and runs a regular expression. */
public final class ByteLike extends StandIn {
  private static final long serialVersionUID = 1L;

  public ByteLike(Expression operator) {
    super(operator);
  }

  /**
   * A stand-in for the operator if it is a LIKE with a {@link LikePattern}, or else the operator.
   */
  public static Expression replacing(Expression operator) {
    return pattern(operator).isPresent() ? new ByteLike(operator) : operator;
  }

  private static Optional<LikePattern> pattern(Expression operator) {
    return operator instanceof Like ? LikePattern.of(operator) : Optional.empty();
  }

  @Override
  protected StandIn standInFor(Expression newOperator) {
    return new ByteLike(newOperator);
  }

  @Override
  public ExprCode doGenCode(CodegenContext ctx, ExprCode target) {
    String pattern =
        ctx.addReferenceObj(
            "pattern", pattern(operator()).orElseThrow(), LikePattern.class.getName());
    ExprCode text = children().head().genCode(ctx);
    // Its parts are passed one by one, so that the JIT compiler need not allocate the string.
    String code =
        """
        %1$s
        boolean %2$s = !%3$s
          && %4$s.matches(%5$s.getBaseObject(), %5$s.getBaseOffset(), %5$s.numBytes());
        """
            .formatted(text.code(), target.value(), text.isNull(), pattern, text.value());
    return result(target, code, text.isNull().toString(), nullable());
  }
}
