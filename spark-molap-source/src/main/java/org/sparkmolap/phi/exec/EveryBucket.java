package org.sparkmolap.phi.exec;

import java.util.List;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.execution.SparkPlan;
import org.sparkmolap.base.plan.UnaryLogical;
import scala.collection.immutable.Seq;

/** Gives all of its child's rows to each bucket, by a broadcast. */
public final class EveryBucket extends UnaryLogical {
  private static final long serialVersionUID = 1L;

  private final int buckets;

  public EveryBucket(int buckets, LogicalPlan child) {
    super(child);
    this.buckets = buckets;
  }

  @Override
  public List<?> arguments() {
    return List.of(buckets);
  }

  @Override
  public Seq<Attribute> output() {
    return child().output();
  }

  EveryBucketExec toExec(SparkPlan child) {
    return new EveryBucketExec(buckets, child);
  }
}
