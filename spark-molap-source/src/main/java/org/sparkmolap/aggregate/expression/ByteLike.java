package org.sparkmolap.aggregate.expression;

import java.util.Optional;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Like;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenContext;
import org.apache.spark.sql.catalyst.expressions.codegen.ExprCode;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.unsafe.types.UTF8String;

/** LIKE as a search in bytes, where Spark decodes each string and runs a regular expression. */
public final class ByteLike extends StandIn {
  private static final long serialVersionUID = 1L;

  public ByteLike(Expression operator) {
    super(operator);
  }

  /**
   * A stand-in for the operator if it is a LIKE with a {@link BytePattern}, or else the operator.
   */
  public static Expression replacing(Expression operator) {
    return pattern(operator).isPresent() ? new ByteLike(operator) : operator;
  }

  private static Optional<BytePattern> pattern(Expression operator) {
    return operator instanceof Like like
            && like.left().dataType() instanceof StringType type
            && type.isUTF8BinaryCollation()
            && like.right() instanceof Literal literal
            && literal.value() instanceof UTF8String text
        ? BytePattern.parse(text.toString(), like.escapeChar())
        : Optional.empty();
  }

  @Override
  protected StandIn standInFor(Expression newOperator) {
    return new ByteLike(newOperator);
  }

  @Override
  public ExprCode doGenCode(CodegenContext ctx, ExprCode target) {
    String pattern =
        ctx.addReferenceObj(
            "pattern", pattern(operator()).orElseThrow(), BytePattern.class.getName());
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
