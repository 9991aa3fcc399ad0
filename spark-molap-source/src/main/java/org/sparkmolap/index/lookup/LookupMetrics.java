package org.sparkmolap.index.lookup;

import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.execution.metric.SQLMetric;
import org.apache.spark.sql.execution.metric.SQLMetrics;
import org.sparkmolap.read.ScanMetric;

/** The metrics of one plan node, made when first asked for, since Spark copies nodes often. */
final class LookupMetrics implements Serializable {
  static final String ROWS = "numOutputRows";
  private static final long serialVersionUID = 1;

  private final List<ScanMetric> kinds;
  private final Map<String, SQLMetric> metrics = new HashMap<>();

  LookupMetrics(List<ScanMetric> kinds) {
    this.kinds = kinds;
  }

  synchronized Map<String, SQLMetric> byName(SparkContext context) {
    if (metrics.isEmpty()) {
      metrics.put(ROWS, SQLMetrics.createMetric(context, "number of output rows"));
      kinds.forEach(
          kind -> metrics.put(kind.key(), SQLMetrics.createMetric(context, kind.description())));
    }
    return metrics;
  }
}
