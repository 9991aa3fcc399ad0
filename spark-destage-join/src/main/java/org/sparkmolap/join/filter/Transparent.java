package org.sparkmolap.join.filter;

import org.apache.spark.sql.execution.SparkPlan;

/** A plan node of ours that a key filter can see through. */
public interface Transparent {
  /** A plan of Spark's operators that gives the same rows from the same children. */
  SparkPlan equivalent();
}
