package org.sparkmolap.base.plan;

import java.util.List;
import org.apache.spark.sql.execution.BinaryExecNode;
import org.apache.spark.sql.execution.SparkPlan;
import scala.collection.immutable.IndexedSeq;
import scala.collection.immutable.Seq;

/** A physical plan node with two children. The package's comment has the rules for subclasses. */
public abstract class BinaryExec extends PhysicalNode implements BinaryExecNode {
  private static final long serialVersionUID = 1L;

  private final SparkPlan left;
  private final SparkPlan right;

  protected BinaryExec(SparkPlan left, SparkPlan right) {
    this.left = left;
    this.right = right;
  }

  @Override
  public SparkPlan left() {
    return left;
  }

  @Override
  public SparkPlan right() {
    return right;
  }

  @Override
  public final List<?> childArguments() {
    return List.of(left, right);
  }

  @Override
  public final Seq<SparkPlan> children() {
    return Seqs.of(left, right);
  }

  @Override
  public final SparkPlan withNewChildrenInternal(IndexedSeq<SparkPlan> children) {
    return withNewChildrenInternal(children.apply(0), children.apply(1));
  }

  @Override
  public SparkPlan withNewChildrenInternal(SparkPlan newLeft, SparkPlan newRight) {
    return Node.copy(this, List.of(newLeft, newRight));
  }

  @Override
  public String verboseStringWithOperatorId() {
    return BinaryExecNode.super.verboseStringWithOperatorId();
  }
}
