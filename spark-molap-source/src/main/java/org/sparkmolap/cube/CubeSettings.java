package org.sparkmolap.cube;

import java.util.OptionalLong;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.internal.SQLConf;
import org.sparkmolap.base.setting.Quantity;
import org.sparkmolap.base.setting.Switch;

/** The session's settings for cubes. */
record CubeSettings(SQLConf conf) {
  static final Switch ENABLED = new Switch("spark.molap.cube.enabled");
  static final String MAX_CELLS = "spark.molap.cube.maxCells";
  static final String THREADS = "spark.molap.cube.threads";
  static final String TASK_MEMORY = "spark.molap.cube.taskMemory";

  static CubeSettings of(SparkSession spark) {
    return new CubeSettings(spark.sessionState().conf());
  }

  long maxCells() {
    return Quantity.count(MAX_CELLS, "100000000").positive().in(conf).orElse(100_000_000);
  }

  OptionalLong threads() {
    return Quantity.count(THREADS, "4").between("1", "1024").in(conf);
  }

  OptionalLong taskMemory() {
    return Quantity.size(TASK_MEMORY, "256m").positive().in(conf);
  }
}
