package org.sparkmolap.base.plan;

import java.util.List;
import org.apache.spark.sql.catalyst.plans.logical.BinaryNode;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import scala.collection.immutable.IndexedSeq;
import scala.collection.immutable.Seq;

/** A logical plan node with two children. The package's comment has the rules for subclasses. */
public abstract class BinaryLogical extends LogicalNode implements BinaryNode {
  private static final long serialVersionUID = 1L;

  private final LogicalPlan left;
  private final LogicalPlan right;

  protected BinaryLogical(LogicalPlan left, LogicalPlan right) {
    this.left = left;
    this.right = right;
  }

  @Override
  public LogicalPlan left() {
    return left;
  }

  @Override
  public LogicalPlan right() {
    return right;
  }

  @Override
  public final List<?> childArguments() {
    return List.of(left, right);
  }

  @Override
  public final Seq<LogicalPlan> children() {
    return Seqs.of(left, right);
  }

  @Override
  public final LogicalPlan withNewChildrenInternal(IndexedSeq<LogicalPlan> children) {
    return withNewChildrenInternal(children.apply(0), children.apply(1));
  }

  @Override
  public LogicalPlan withNewChildrenInternal(LogicalPlan newLeft, LogicalPlan newRight) {
    return Node.copy(this, List.of(newLeft, newRight));
  }
}
