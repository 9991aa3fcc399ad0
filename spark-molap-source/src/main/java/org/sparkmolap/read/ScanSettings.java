package org.sparkmolap.read;

import java.io.Serializable;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.base.setting.Quantity;
import org.sparkmolap.base.setting.Switch;
import org.sparkmolap.read.filter.FilterTranslator;

/**
 * The settings that a scan's tasks follow. They are taken once, when the scan is planned, because
 * the plan above it leaves out the filters that it enforces.
 *
 * @param cacheBytes as set, or -1 for a share of whatever heap the executor has
 */
public record ScanSettings(long cacheBytes, boolean filtersRows) implements Serializable {
  static final String CACHE_SIZE = "spark.molap.cache.size";
  static final String FILTER_ENABLED = "spark.molap.scan.filter.enabled";

  /** Spark leaves 40% of the heap to code like this, outside its memory manager. */
  private static final int DEFAULT_CACHE_PERCENT = 5;

  public static ScanSettings of(SparkSession spark) {
    SQLConf conf = spark.sessionState().conf();
    return new ScanSettings(
        Quantity.size(CACHE_SIZE, "512m").in(conf).orElse(-1),
        new Switch(FILTER_ENABLED).isOn(conf));
  }

  /**
   * Whether a scan that is given this filter returns no row that fails it. If so, nothing above the
   * scan need check it again.
   */
  public boolean enforces(StructType schema, Expression filter) {
    return filtersRows && FilterTranslator.isExact(schema, filter);
  }

  long cacheBytesInThisJvm() {
    return cacheBytes >= 0
        ? cacheBytes
        : Runtime.getRuntime().maxMemory() / 100 * DEFAULT_CACHE_PERCENT;
  }
}
