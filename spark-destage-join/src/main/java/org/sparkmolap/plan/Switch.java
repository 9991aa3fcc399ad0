package org.sparkmolap.plan;

import org.apache.spark.sql.internal.SQLConf;

/** A setting that is on unless a session sets it to false. */
public record Switch(String key) {

  /** In the session that this thread plans for. */
  public boolean isOn() {
    return isOn(SQLConf.get());
  }

  public boolean isOn(SQLConf conf) {
    String value = conf.getConfString(key, "true").trim();
    if (!value.equalsIgnoreCase("true") && !value.equalsIgnoreCase("false")) {
      throw new IllegalArgumentException(
          "Cannot use %s = '%s': it is not a boolean. Set it to true or false."
              .formatted(key, value));
    }
    return Boolean.parseBoolean(value);
  }
}
