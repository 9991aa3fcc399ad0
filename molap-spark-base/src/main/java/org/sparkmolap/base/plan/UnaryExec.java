package org.sparkmolap.base.plan;

import java.util.List;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.UnaryExecNode;
import scala.collection.immutable.IndexedSeq;
import scala.collection.immutable.Seq;

/** A physical plan node with one child. The package's comment has the rules for subclasses. */
public abstract class UnaryExec extends PhysicalNode implements UnaryExecNode {
  private static final long serialVersionUID = 1L;

  private final SparkPlan child;

  protected UnaryExec(SparkPlan child) {
    this.child = child;
  }

  @Override
  public SparkPlan child() {
    return child;
  }

  @Override
  public final List<?> childArguments() {
    return List.of(child);
  }

  @Override
  public final Seq<SparkPlan> children() {
    return Seqs.of(child);
  }

  @Override
  public final SparkPlan withNewChildrenInternal(IndexedSeq<SparkPlan> children) {
    return withNewChildInternal(children.apply(0));
  }

  @Override
  public SparkPlan withNewChildInternal(SparkPlan newChild) {
    return Node.copy(this, List.of(newChild));
  }

  @Override
  public String verboseStringWithOperatorId() {
    return UnaryExecNode.super.verboseStringWithOperatorId();
  }
}
