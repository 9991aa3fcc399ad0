package org.sparkmolap.catalog;

import java.util.Map;
import java.util.function.Consumer;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SQLContext;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.execution.datasources.SaveIntoDataSourceCommand;
import org.apache.spark.sql.sources.BaseRelation;
import org.apache.spark.sql.sources.CreatableRelationProvider;
import org.apache.spark.sql.types.DataType;
import org.sparkmolap.base.plan.Seqs;

/** Makes a command of a write. Spark's own write nodes cannot be built on all its releases. */
record WriteCommand(SparkTable target, Consumer<Dataset<Row>> write)
    implements CreatableRelationProvider {
  /** The command that hands the rows of an analyzed query to the write. */
  LogicalPlan overwriteWith(LogicalPlan query) {
    return new SaveIntoDataSourceCommand(
        query, this, Seqs.from(Map.<String, String>of()), SaveMode.Overwrite);
  }

  @Override
  public BaseRelation createRelation(
      SQLContext context,
      SaveMode mode,
      scala.collection.immutable.Map<String, String> parameters,
      Dataset<Row> rows) {
    write.accept(rows);
    return new Written(context, rows.schema());
  }

  /** Types are checked where the column's name is known. */
  @Override
  public boolean supportsDataType(DataType type) {
    return true;
  }

  @Override
  public String toString() {
    return "MolapWrite " + target;
  }
}
