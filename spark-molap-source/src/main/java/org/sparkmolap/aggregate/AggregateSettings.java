package org.sparkmolap.aggregate;

import org.apache.spark.sql.internal.SQLConf;

/** The switches of the fast paths. All are on unless set to false. */
record AggregateSettings(boolean aggregate, boolean fuse, boolean bypass, boolean longDecimals) {
  static final String AGGREGATE = "spark.molap.aggregate.enabled";
  static final String FUSE = "spark.molap.aggregate.fuse.enabled";
  static final String BYPASS = "spark.molap.aggregate.bypass.enabled";
  static final String LONG_DECIMALS = "spark.molap.decimal.enabled";

  static AggregateSettings of(SQLConf conf) {
    return new AggregateSettings(
        isOn(conf, AGGREGATE), isOn(conf, FUSE), isOn(conf, BYPASS), isOn(conf, LONG_DECIMALS));
  }

  private static boolean isOn(SQLConf conf, String key) {
    String value = conf.getConfString(key, "true").trim();
    if (!value.equalsIgnoreCase("true") && !value.equalsIgnoreCase("false")) {
      throw new IllegalArgumentException(
          "Cannot read %s: '%s' is not a boolean. Set it to true or false.".formatted(key, value));
    }
    return Boolean.parseBoolean(value);
  }
}
