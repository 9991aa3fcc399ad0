package org.sparkmolap.join;

import org.apache.spark.sql.internal.SQLConf;
import org.sparkmolap.base.setting.Quantity;
import org.sparkmolap.base.setting.Switch;

/** The session settings of the join. */
public final class JoinSettings {
  public static final Switch ENABLED = new Switch("spark.molap.join.enabled");
  private static final Switch KEY_FILTERS = new Switch("spark.molap.join.keyFilters.enabled");
  static final String MAX_MEMORY = "spark.molap.join.maxMemory";

  private JoinSettings() {}

  /** Whether joins hand their keys to the scans of their probe sides. */
  public static boolean filtersByKeys(SQLConf conf) {
    return ENABLED.isOn(conf) && KEY_FILTERS.isOn(conf);
  }

  /** The most that one join may hold in one task. */
  static long maxMemory(SQLConf conf) {
    long bytes = Quantity.size(MAX_MEMORY, "256m").in(conf).orElse(0);
    return bytes == 0 ? Long.MAX_VALUE : bytes;
  }
}
