package org.sparkmolap.base.plan;

import java.util.List;
import org.apache.spark.sql.catalyst.expressions.AttributeSet;
import org.apache.spark.sql.catalyst.plans.logical.LeafNode;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import scala.collection.immutable.IndexedSeq;
import scala.collection.immutable.Seq;

/** A logical plan node with no children. The package's comment has the rules for subclasses. */
public abstract class LeafLogical extends LogicalNode implements LeafNode {
  private static final long serialVersionUID = 1L;

  protected LeafLogical() {}

  @Override
  public final List<?> childArguments() {
    return List.of();
  }

  @Override
  public final Seq<LogicalPlan> children() {
    return Seqs.of();
  }

  @Override
  public final LogicalPlan withNewChildrenInternal(IndexedSeq<LogicalPlan> children) {
    return this;
  }

  @Override
  public AttributeSet producedAttributes() {
    return outputSet();
  }
}
