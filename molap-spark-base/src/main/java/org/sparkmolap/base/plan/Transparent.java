package org.sparkmolap.base.plan;

import org.apache.spark.sql.execution.SparkPlan;

/** A plan node of ours that can be reasoned about as if it were Spark's. */
public interface Transparent {
  /** A plan of Spark's operators that gives the same rows from the same children. */
  SparkPlan equivalent();
}
