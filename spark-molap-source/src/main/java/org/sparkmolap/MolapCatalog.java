package org.sparkmolap;

import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.base.plan.SparkRelease;
import org.sparkmolap.catalog.RowTargetRule;
import org.sparkmolap.catalog.WarehouseCatalog;

/**
 * A Spark catalog of molap tables in a folder.
 *
 * <pre>
 * spark.sql.catalog.molap           = org.sparkmolap.MolapCatalog
 * spark.sql.catalog.molap.warehouse = hdfs://namenode/warehouse
 * </pre>
 */
public final class MolapCatalog extends WarehouseCatalog {
  private static final Logger LOG = LoggerFactory.getLogger(MolapCatalog.class);

  @Override
  public void initialize(String catalogName, CaseInsensitiveStringMap options) {
    SparkRelease.check();
    super.initialize(catalogName, options);
    if (Seqs.stream(SparkSession.active().sessionState().analyzer().extendedResolutionRules())
        .noneMatch(RowTargetRule.class::isInstance)) {
      LOG.warn(
          "This session lacks MolapExtensions, so queries on catalog {} use no layout, cube or index. Spark reads spark.sql.extensions only when its context starts: set it there, or build the session with withExtensions(new MolapExtensions()).",
          catalogName);
    }
  }
}
