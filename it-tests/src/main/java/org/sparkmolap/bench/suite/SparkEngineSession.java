package org.sparkmolap.bench.suite;

import java.util.concurrent.atomic.AtomicReference;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.execution.SparkPlan;
import org.sparkmolap.cli.Sessions;
import org.sparkmolap.testing.Plans;
import org.sparkmolap.workload.Measurement;
import org.sparkmolap.workload.QueryMeter;

/** Stock Spark, Spark with Comet, or Spark with the product. */
record SparkEngineSession(SparkSession spark) implements EngineSession {
  static SparkEngineSession onParquet(Suite suite, SparkConf conf) {
    SparkSession spark = Sessions.stock(new SparkContext(conf));
    suite.parquet().createViews(spark);
    return new SparkEngineSession(spark);
  }

  /** Comet's native code takes its memory outside the heap: it gets as much again. */
  static SparkEngineSession withComet(Suite suite) {
    return onParquet(
        suite,
        suite
            .conf()
            .set("spark.plugins", "org.apache.spark.CometPlugin")
            .set(
                "spark.shuffle.manager",
                "org.apache.spark.sql.comet.execution.shuffle.CometShuffleManager")
            .set("spark.memory.offHeap.enabled", "true")
            .setIfMissing("spark.memory.offHeap.size", Runtime.getRuntime().maxMemory() + "b"));
  }

  static SparkEngineSession withMolap(Suite suite) {
    SparkSession spark = suite.startMolap();
    spark.sql("USE " + suite.workload().name());
    return new SparkEngineSession(spark);
  }

  @Override
  public Run run(String sql) {
    AtomicReference<Dataset<Row>> query = new AtomicReference<>();
    Measurement measurement =
        QueryMeter.measure(spark.sparkContext(), () -> query.updateAndGet(none -> spark.sql(sql)));
    SparkPlan plan = query.getPlain().queryExecution().executedPlan();
    return new Run(
        measurement, plan.toString(), Plans.readsALayout(plan), Plans.shufflesUnderAJoin(plan));
  }

  @Override
  public void close() {
    spark.stop();
  }
}
