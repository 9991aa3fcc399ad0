package org.sparkmolap.base.plan;

import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.jspecify.annotations.Nullable;

/** A logical plan node with structural equality. */
public abstract class LogicalNode extends LogicalPlan implements Node {
  private static final long serialVersionUID = 1L;

  LogicalNode() {}

  @Override
  public boolean equals(@Nullable Object other) {
    return Node.equal(this, other);
  }

  @Override
  public int hashCode() {
    return super.hashCode();
  }
}
