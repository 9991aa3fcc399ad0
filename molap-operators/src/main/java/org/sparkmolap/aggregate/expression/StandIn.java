package org.sparkmolap.aggregate.expression;

import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.codegen.Block;
import org.apache.spark.sql.catalyst.expressions.codegen.CodeBlock;
import org.apache.spark.sql.catalyst.expressions.codegen.ExprCode;
import org.apache.spark.sql.catalyst.expressions.codegen.FalseLiteral$;
import org.apache.spark.sql.catalyst.expressions.codegen.Inline;
import org.apache.spark.sql.catalyst.expressions.codegen.JavaCode;
import org.apache.spark.sql.types.DataType;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.base.plan.Node;
import org.sparkmolap.base.plan.Seqs;
import scala.collection.immutable.IndexedSeq;
import scala.collection.immutable.Seq;

/**
 * One of Spark's operators with other generated code. In all else it stands for that operator: it
 * prints like it and has its canonical form, so that partitionings and orderings that name the
 * operator still match.
 */
public abstract class StandIn extends Expression implements Node {
  private static final long serialVersionUID = 1L;

  private final Expression operator;
  private transient @Nullable Expression canonical;

  protected StandIn(Expression operator) {
    this.operator = operator;
  }

  /** A stand-in of this kind for the same operator on other operands. */
  protected abstract StandIn standInFor(Expression newOperator);

  /** The number of operators that are replaced in the expression. */
  public static long count(Expression expression) {
    Stream<Expression> children = Seqs.stream(expression.children());
    return children.mapToLong(StandIn::count).sum() + (expression instanceof StandIn ? 1 : 0);
  }

  private static Expression restore(Expression expression) {
    Expression own = expression instanceof StandIn ours ? ours.operator : expression;
    return own.mapChildren(StandIn::restore);
  }

  public final Expression operator() {
    return operator;
  }

  /** Completes code that has declared the value of {@code target}. */
  public static ExprCode result(ExprCode target, String code, String isNull, boolean nullable) {
    return nullable
        ? new ExprCode(
            block("%sboolean %s = %s;\n".formatted(code, target.isNull(), isNull)),
            target.isNull(),
            target.value())
        : new ExprCode(block(code), FalseLiteral$.MODULE$, target.value());
  }

  private static Block block(String code) {
    return new CodeBlock(Seqs.of("", ""), Seqs.<JavaCode>of(new Inline(code)));
  }

  @Override
  public Object eval(InternalRow input) {
    return operator.eval(input);
  }

  @Override
  public DataType dataType() {
    return operator.dataType();
  }

  @Override
  public boolean nullable() {
    return operator.nullable();
  }

  @Override
  public boolean nullIntolerant() {
    return operator.nullIntolerant();
  }

  @Override
  public Expression canonicalized() {
    if (canonical == null) {
      canonical = restore(this).canonicalized();
    }
    return canonical;
  }

  @Override
  public Seq<Expression> children() {
    return operator.children();
  }

  @Override
  public Expression withNewChildrenInternal(IndexedSeq<Expression> children) {
    return standInFor(operator.withNewChildren(children));
  }

  @Override
  public List<?> arguments() {
    return List.of(operator);
  }

  @Override
  public List<?> childArguments() {
    return List.of();
  }

  @Override
  public String sql() {
    return operator.sql();
  }

  @Override
  public String toString() {
    return operator.toString();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return Node.equal(this, other);
  }

  @Override
  public int hashCode() {
    return operator.hashCode();
  }
}
