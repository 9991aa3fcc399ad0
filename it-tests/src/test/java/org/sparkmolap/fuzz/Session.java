package org.sparkmolap.fuzz;

import java.util.List;
import java.util.Map;
import org.apache.spark.sql.SparkSession;

/** A Spark session whose settings change from statement to statement. */
final class Session {
  /** What every script takes for granted. */
  static final List<String> PRELUDE =
      List.of(
          "SET spark.sql.session.timeZone=UTC",
          "SET spark.sql.timeType.enabled=true",
          "SET spark.sql.datetime.java8API.enabled=true");

  private final SparkSession spark;
  private final Map<String, String> fixed;
  private Settings current = Settings.DEFAULTS;

  Session(SparkSession spark, Map<String, String> fixed) {
    this.spark = spark;
    this.fixed = fixed;
    PRELUDE.forEach(spark::sql);
    // Spark describes each plan for its UI, which is off.
    spark.conf().set("spark.sql.ui.explainMode", "simple");
  }

  SparkSession spark() {
    return spark;
  }

  SparkSession under(Settings settings) {
    settings.replace(current, spark);
    fixed.forEach(spark.conf()::set);
    current = settings;
    SparkSession.setActiveSession(spark);
    return spark;
  }
}
