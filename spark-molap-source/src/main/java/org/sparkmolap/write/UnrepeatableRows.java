package org.sparkmolap.write;

import org.apache.spark.Partition;
import org.apache.spark.TaskContext;
import org.apache.spark.rdd.DeterministicLevel;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import scala.Enumeration;
import scala.collection.Iterator;

/**
 * Tells Spark that rows may differ when they are computed again. After the loss of a shuffle file,
 * such rows could go to another region than before, and be written twice or never. Spark, once
 * told, starts the shuffle over or fails the job.
 */
final class UnrepeatableRows extends RDD<UnsafeRow> {
  private static final long serialVersionUID = 1;

  UnrepeatableRows(RDD<UnsafeRow> rows) {
    super(rows, rows.elementClassTag());
  }

  @Override
  public Iterator<UnsafeRow> compute(Partition partition, TaskContext task) {
    return firstParent(elementClassTag()).iterator(partition, task);
  }

  @Override
  public Partition[] getPartitions() {
    return firstParent(elementClassTag()).partitions();
  }

  @Override
  public Enumeration.Value getOutputDeterministicLevel() {
    return DeterministicLevel.INDETERMINATE();
  }
}
