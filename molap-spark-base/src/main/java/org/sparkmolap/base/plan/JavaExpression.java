package org.sparkmolap.base.plan;

import java.util.List;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.jspecify.annotations.Nullable;
import scala.collection.immutable.IndexedSeq;
import scala.collection.immutable.Seq;

/**
 * An expression with a fixed number of children, each of them a constructor argument of its own.
 * The package's comment has the rules for subclasses.
 */
public abstract class JavaExpression extends Expression implements Node {
  private static final long serialVersionUID = 1L;

  private final List<Expression> children;

  protected JavaExpression(Expression... children) {
    this.children = List.of(children);
  }

  protected final Expression child(int index) {
    return children.get(index);
  }

  @Override
  public List<?> arguments() {
    return List.of();
  }

  @Override
  public final List<?> childArguments() {
    return children;
  }

  @Override
  public final Seq<Expression> children() {
    return Seqs.from(children);
  }

  @Override
  public Expression withNewChildrenInternal(IndexedSeq<Expression> newChildren) {
    return Node.copy(this, Seqs.list(newChildren));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return Node.equal(this, other);
  }

  @Override
  public int hashCode() {
    return super.hashCode();
  }
}
