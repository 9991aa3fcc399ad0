package org.sparkmolap.base.setting;

import org.apache.spark.sql.internal.SQLConf;
import org.sparkmolap.base.error.BaseError;

/** A setting that is on unless a session sets it to false. */
public record Switch(String key) {

  /** In the session that this thread plans for. */
  public boolean isOn() {
    return isOn(SQLConf.get());
  }

  public boolean isOn(SQLConf conf) {
    String value = conf.getConfString(key, "true").trim();
    if (!value.equalsIgnoreCase("true") && !value.equalsIgnoreCase("false")) {
      throw BaseError.INVALID_SWITCH.with(key, value).illegalArgument();
    }
    return Boolean.parseBoolean(value);
  }
}
