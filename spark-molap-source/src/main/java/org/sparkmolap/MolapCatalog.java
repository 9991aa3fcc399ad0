package org.sparkmolap;

import org.sparkmolap.catalog.WarehouseCatalog;
import org.sparkmolap.plan.SparkRelease;

/**
 * A Spark catalog of molap tables in a folder.
 *
 * <pre>
 * spark.sql.catalog.molap           = org.sparkmolap.MolapCatalog
 * spark.sql.catalog.molap.warehouse = hdfs://namenode/warehouse
 * </pre>
 */
public final class MolapCatalog extends WarehouseCatalog {
  public MolapCatalog() {
    SparkRelease.check();
  }
}
