package org.sparkmolap.index.lookup;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;

import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.types.DataTypeUtils;
import org.apache.spark.sql.classic.ExpressionUtils;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.types.StructField;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.index.Entries;
import org.sparkmolap.index.Level;
import org.sparkmolap.index.LiveLevel;
import org.sparkmolap.read.FileSets;

/** Plans the levels of a look-up that are too large for the driver, or stale. Owners may repeat. */
record ExecutorWalk(SparkSession spark) {
  private static final String APPENDED = "appended";

  Dataset<Row> frame(LogicalPlan plan) {
    return org.apache.spark.sql.classic.Dataset.ofRows(spark, plan);
  }

  /** The owners of the last level's keys that meet a condition. */
  Dataset<Row> owners(LiveLevel live, Expression condition) {
    Dataset<Row> entries;
    if (live.stale()) {
      entries = unindexed(live);
    } else {
      entries = FileSets.read(spark, live.stored());
      entries = live.current() ? entries : entries.union(unindexed(live));
    }
    return Entries.owners(
        entries.where(ExpressionUtils.column(LookupKeys.over(condition, Entries.key(entries)))));
  }

  /** The owners of the keys in a DataFrame of one column. */
  Dataset<Row> owners(LiveLevel live, Dataset<Row> found) {
    Dataset<Row> keys = found.toDF(Level.KEY).where(col(Level.KEY).isNotNull());
    if (live.stale()) {
      return Entries.owners(unindexed(live).join(keys, Level.KEY, "left_semi"));
    }
    // Appended entries travel with the keys. A join would need the keys twice, and so the plan
    // would double at each level; and Spark might broadcast them by way of the driver.
    List<StructField> fields = List.of(live.stored().schema().fields());
    List<StructField> owner = fields.subList(1, fields.size());
    for (StructField field : owner) {
      keys = keys.withColumn(field.name(), lit(null).cast(field.dataType()));
    }
    Dataset<Row> input = keys.withColumn(APPENDED, lit(false));
    if (!live.current()) {
      input = input.union(unindexed(live).withColumn(APPENDED, lit(true)));
    }
    Dataset<Row> routed =
        Entries.withPartition(input, live.level().partitioning())
            .repartition(col(Entries.PARTITION));
    List<Attribute> output = owner.stream().<Attribute>map(DataTypeUtils::toAttribute).toList();
    return frame(
        new LevelProbe(
            Seqs.from(output),
            live.link().step().toString(),
            live.stored(),
            routed.queryExecution().analyzed()));
  }

  private Dataset<Row> unindexed(LiveLevel live) {
    return live.link().entries(spark, live.unindexed());
  }
}
