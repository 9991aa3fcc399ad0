package org.sparkmolap.join;

import java.util.List;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.plans.physical.Partitioning;
import org.apache.spark.sql.execution.SparkPlan;
import org.sparkmolap.base.plan.Transparent;
import org.sparkmolap.base.plan.UnaryExec;
import scala.collection.immutable.Seq;

/**
 * Ends the generated code of a join's build side. Spark separates the children only of its own
 * joins, and without this node would generate both sides into one loop.
 */
public final class DestageBuildExec extends UnaryExec implements Transparent {
  private static final long serialVersionUID = 1L;

  public DestageBuildExec(SparkPlan child) {
    super(child);
  }

  @Override
  public List<?> arguments() {
    return List.of();
  }

  @Override
  public Seq<Attribute> output() {
    return child().output();
  }

  @Override
  public Partitioning outputPartitioning() {
    return child().outputPartitioning();
  }

  @Override
  public SparkPlan equivalent() {
    return child();
  }

  @Override
  public RDD<InternalRow> doExecute() {
    return child().execute();
  }
}
