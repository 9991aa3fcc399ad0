package org.sparkmolap.read;

import org.apache.spark.sql.connector.metric.CustomMetric;
import org.apache.spark.sql.connector.metric.CustomSumMetric;
import org.apache.spark.sql.connector.metric.CustomTaskMetric;

/** What a scan counts. */
public enum ScanMetric {
  CONTAINERS_READ("containersRead", "containers read"),
  CONTAINERS_SKIPPED("containersSkipped", "containers skipped"),
  BYTES_READ("bytesRead", "bytes read"),
  /** The part of {@link #BYTES_READ} that the executors' cache held. */
  BYTES_FROM_CACHE("bytesFromCache", "bytes read from the cache");

  private final String key;
  private final String description;

  ScanMetric(String key, String description) {
    this.key = key;
    this.description = description;
  }

  /** The name among a plan node's metrics. */
  public String key() {
    return key;
  }

  public String description() {
    return description;
  }

  CustomTaskMetric withValue(long value) {
    return new Value(key, value);
  }

  CustomMetric declaration() {
    return new Sum(key, description);
  }

  private record Value(String name, long value) implements CustomTaskMetric {}

  /** Spark's UI makes one of these by reflection, with no arguments, only to add up values. */
  public static final class Sum extends CustomSumMetric {
    private final String name;
    private final String description;

    public Sum() {
      this("sum", "sum");
    }

    private Sum(String name, String description) {
      this.name = name;
      this.description = description;
    }

    @Override
    public String name() {
      return name;
    }

    @Override
    public String description() {
      return description;
    }
  }
}
