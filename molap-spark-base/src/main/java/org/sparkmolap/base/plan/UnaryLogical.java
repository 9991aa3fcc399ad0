package org.sparkmolap.base.plan;

import java.util.List;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.UnaryNode;
import scala.collection.immutable.IndexedSeq;
import scala.collection.immutable.Seq;

/** A logical plan node with one child. The package's comment has the rules for subclasses. */
public abstract class UnaryLogical extends LogicalNode implements UnaryNode {
  private static final long serialVersionUID = 1L;

  private final LogicalPlan child;

  protected UnaryLogical(LogicalPlan child) {
    this.child = child;
  }

  @Override
  public LogicalPlan child() {
    return child;
  }

  @Override
  public final List<?> childArguments() {
    return List.of(child);
  }

  @Override
  public final Seq<LogicalPlan> children() {
    return Seqs.of(child);
  }

  @Override
  public final LogicalPlan withNewChildrenInternal(IndexedSeq<LogicalPlan> children) {
    return withNewChildInternal(children.apply(0));
  }

  @Override
  public LogicalPlan withNewChildInternal(LogicalPlan newChild) {
    return Node.copy(this, List.of(newChild));
  }
}
