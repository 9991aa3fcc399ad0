package org.sparkmolap.catalog;

import java.util.HashMap;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.SparkSession;
import org.sparkmolap.table.Warehouse;
import scala.jdk.javaapi.CollectionConverters;

/**
 * A catalog's warehouse under the Hadoop settings that hold now, so that renewed credentials take
 * effect. The catalog's own settings override the session's, and those the context's.
 */
final class CatalogWarehouse {
  private static final String HADOOP = "hadoop.";

  private final SparkSession spark;
  private final String prefix;
  private final String location;
  private final Map<String, String> options;
  private Map<String, String> settings;
  private Warehouse warehouse;

  CatalogWarehouse(
      SparkSession spark, String catalog, String location, Map<String, String> options) {
    this.spark = spark;
    this.prefix = "spark.sql.catalog." + catalog + ".";
    this.location = location;
    this.options = options;
    this.settings = settings();
    this.warehouse = open();
  }

  synchronized Warehouse current() {
    if (warehouse.isRemote()) {
      Map<String, String> now = settings();
      if (!now.equals(settings)) {
        warehouse = open();
        settings = now;
      }
    }
    return warehouse;
  }

  /** All that {@link #open} depends on. They take a fraction of the time to compare. */
  private Map<String, String> settings() {
    Map<String, String> all = new HashMap<>();
    spark
        .sparkContext()
        .hadoopConfiguration()
        .forEach(one -> all.put(one.getKey(), one.getValue()));
    session()
        .forEach(
            (key, value) -> {
              if (!key.startsWith("spark.") || key.startsWith(prefix)) {
                all.put(key, value);
              }
            });
    return all;
  }

  private Warehouse open() {
    Configuration conf = spark.sessionState().newHadoopConf();
    copy(options, HADOOP, conf);
    copy(session(), prefix + HADOOP, conf);
    return new Warehouse(location, conf);
  }

  private Map<String, String> session() {
    return CollectionConverters.asJava(spark.sessionState().conf().getAllConfs());
  }

  private static void copy(Map<String, String> from, String prefix, Configuration to) {
    from.forEach(
        (key, value) -> {
          if (key.startsWith(prefix)) {
            to.set(key.substring(prefix.length()), value);
          }
        });
  }
}
