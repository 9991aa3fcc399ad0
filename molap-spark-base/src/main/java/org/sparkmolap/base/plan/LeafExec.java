package org.sparkmolap.base.plan;

import java.util.List;
import org.apache.spark.sql.catalyst.expressions.AttributeSet;
import org.apache.spark.sql.execution.LeafExecNode;
import org.apache.spark.sql.execution.SparkPlan;
import scala.collection.immutable.IndexedSeq;
import scala.collection.immutable.Seq;

/** A physical plan node with no children. The package's comment has the rules for subclasses. */
public abstract class LeafExec extends PhysicalNode implements LeafExecNode {
  private static final long serialVersionUID = 1L;

  protected LeafExec() {}

  @Override
  public final List<?> childArguments() {
    return List.of();
  }

  @Override
  public final Seq<SparkPlan> children() {
    return Seqs.of();
  }

  @Override
  public final SparkPlan withNewChildrenInternal(IndexedSeq<SparkPlan> children) {
    return this;
  }

  @Override
  public AttributeSet producedAttributes() {
    return outputSet();
  }

  @Override
  public String verboseStringWithOperatorId() {
    return LeafExecNode.super.verboseStringWithOperatorId();
  }
}
