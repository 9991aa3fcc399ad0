package org.sparkmolap.join;

import org.apache.spark.network.util.JavaUtils;
import org.apache.spark.sql.internal.SQLConf;
import org.sparkmolap.plan.Switch;

/** The session settings of the join. */
public final class JoinSettings {
  public static final Switch ENABLED = new Switch("spark.molap.join.enabled");
  static final String MAX_MEMORY = "spark.molap.join.maxMemory";

  private JoinSettings() {}

  /** The most that one join may hold in one task. */
  static long maxMemory(SQLConf conf) {
    String value = conf.getConfString(MAX_MEMORY, "0");
    try {
      long bytes = JavaUtils.byteStringAsBytes(value);
      return bytes == 0 ? Long.MAX_VALUE : bytes;
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "Cannot use %s = '%s': it is not a size. Set it to one such as 256m, or to 0 for no limit."
              .formatted(MAX_MEMORY, value),
          e);
    }
  }
}
