package org.sparkmolap.aggregate.decimal;

import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenContext;
import org.apache.spark.sql.catalyst.expressions.codegen.ExprCode;
import org.apache.spark.sql.types.DataType;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.plan.Node;
import org.sparkmolap.plan.Seqs;
import scala.collection.immutable.IndexedSeq;
import scala.collection.immutable.Seq;

/**
 * One of Spark's operators on decimals, with other generated code. In all else it stands for that
 * operator: it prints like it and has its canonical form, so that partitionings and orderings that
 * name the operator still match.
 */
public final class DecimalOperation extends Expression implements Node {
  private static final long serialVersionUID = 1L;

  private final Expression operator;
  private transient @Nullable Expression canonical;

  public DecimalOperation(Expression operator) {
    this.operator = operator;
  }

  /** The expression with every operator that longs can serve replaced. */
  public static Expression rewrite(Expression expression) {
    Expression mapped = expression.mapChildren(DecimalOperation::rewrite);
    return UnscaledGenerator.covers(mapped) ? new DecimalOperation(mapped) : mapped;
  }

  /** The number of operators that are replaced in the expression. */
  public static long count(Expression expression) {
    Stream<Expression> children = Seqs.stream(expression.children());
    return children.mapToLong(DecimalOperation::count).sum()
        + (expression instanceof DecimalOperation ? 1 : 0);
  }

  private static Expression restore(Expression expression) {
    Expression own = expression instanceof DecimalOperation ours ? ours.operator : expression;
    return own.mapChildren(DecimalOperation::restore);
  }

  Expression operator() {
    return operator;
  }

  @Override
  public ExprCode doGenCode(CodegenContext ctx, ExprCode target) {
    return new UnscaledGenerator(ctx).boxed(operator, target);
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
    return new DecimalOperation(operator.withNewChildren(children));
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
