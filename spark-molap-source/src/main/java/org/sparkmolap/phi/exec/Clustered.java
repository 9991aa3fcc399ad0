package org.sparkmolap.phi.exec;

import java.util.List;
import java.util.function.UnaryOperator;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.execution.SparkPlan;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.base.plan.UnaryLogical;
import scala.collection.immutable.Seq;

/**
 * States that rows with equal keys are in one bucket, so that the operator above needs no shuffle.
 * With no keys it withdraws that statement again.
 */
public final class Clustered extends UnaryLogical {
  private static final long serialVersionUID = 1L;

  private final Seq<Attribute> keys;
  private final int buckets;

  public Clustered(Seq<Attribute> keys, int buckets, LogicalPlan child) {
    super(child);
    this.keys = keys;
    this.buckets = buckets;
  }

  /**
   * Runs one operator on a child that is clustered by these keys. Spark never checks such a claim,
   * so it is made to that operator alone.
   */
  public static LogicalPlan around(
      UnaryOperator<LogicalPlan> operator, List<Attribute> keys, int buckets, LogicalPlan child) {
    return new Clustered(
        Seqs.of(), buckets, operator.apply(new Clustered(Seqs.from(keys), buckets, child)));
  }

  @Override
  public List<?> arguments() {
    return List.of(keys, buckets);
  }

  @Override
  public Seq<Attribute> output() {
    return child().output();
  }

  ClusteredExec toExec(SparkPlan child) {
    return new ClusteredExec(keys, buckets, child);
  }
}
