package org.sparkmolap.cli;

import java.util.HashMap;
import java.util.Map;
import org.apache.spark.SparkConf;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.Utils;

/**
 * Adds Delta and Iceberg to a command's session, if the user has put their libraries on the class
 * path.
 */
final class OtherFormats {
  private static final String DELTA = "io.delta.sql.DeltaSparkSessionExtension";
  private static final String ICEBERG = "org.apache.iceberg.spark.SparkCatalog";

  private OtherFormats() {}

  /** The user's own settings take precedence. */
  static SparkSession.Builder addTo(SparkSession.Builder session, SparkConf conf) {
    Map<String, String> settings = new HashMap<>();
    if (Utils.classIsLoadable(DELTA) && !conf.get("spark.sql.extensions", "").contains(DELTA)) {
      session.withExtensions(Sessions.extension(DELTA));
      settings.put(
          "spark.sql.catalog.spark_catalog", "org.apache.spark.sql.delta.catalog.DeltaCatalog");
    }
    if (Utils.classIsLoadable(ICEBERG)) {
      // Iceberg reads a path through this catalog, which would otherwise look for Hive.
      settings.put("spark.sql.catalog.default_iceberg", ICEBERG);
      settings.put("spark.sql.catalog.default_iceberg.type", "hadoop");
      settings.put(
          "spark.sql.catalog.default_iceberg.warehouse", System.getProperty("java.io.tmpdir"));
    }
    settings.forEach((key, value) -> session.config(key, conf.get(key, value)));
    return session;
  }
}
