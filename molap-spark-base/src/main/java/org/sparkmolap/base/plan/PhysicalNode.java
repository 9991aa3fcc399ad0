package org.sparkmolap.base.plan;

import org.apache.spark.sql.execution.CodegenSupport;
import org.apache.spark.sql.execution.SparkPlan;
import org.jspecify.annotations.Nullable;

/** A physical plan node with structural equality. */
public abstract class PhysicalNode extends SparkPlan implements Node {
  private static final long serialVersionUID = 1L;

  private transient @Nullable CodegenSupport parent;

  PhysicalNode() {}

  /** Implements {@link CodegenSupport} for the subclasses that declare it. */
  public @Nullable CodegenSupport parent() {
    return parent;
  }

  /** Implements {@link CodegenSupport} for the subclasses that declare it. */
  public void parent_$eq(@Nullable CodegenSupport parent) {
    this.parent = parent;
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
