package org.sparkmolap.read;

import java.io.Serializable;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.internal.SQLConf;
import org.sparkmolap.plan.Quantity;
import org.sparkmolap.plan.Switch;

/**
 * The session's settings that a scan's tasks follow.
 *
 * @param cacheBytes as set, or -1 for a share of whatever heap the executor has
 */
record ScanSettings(long cacheBytes, boolean filtersRows) implements Serializable {
  static final String CACHE_SIZE = "spark.molap.cache.size";
  static final String FILTER_ENABLED = "spark.molap.scan.filter.enabled";

  /** Spark leaves 40% of the heap to code like this, outside its memory manager. */
  private static final int DEFAULT_CACHE_PERCENT = 5;

  static ScanSettings of(SparkSession spark) {
    SQLConf conf = spark.sessionState().conf();
    return new ScanSettings(
        Quantity.size(CACHE_SIZE, "512m").in(conf).orElse(-1),
        new Switch(FILTER_ENABLED).isOn(conf));
  }

  long cacheBytesInThisJvm() {
    return cacheBytes >= 0
        ? cacheBytes
        : Runtime.getRuntime().maxMemory() / 100 * DEFAULT_CACHE_PERCENT;
  }
}
