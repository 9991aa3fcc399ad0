package org.sparkmolap.base.plan;

import java.util.List;
import org.sparkmolap.base.error.BaseError;

/**
 * The releases of Spark that this jar links with. Plan nodes extend Spark's internal classes, which
 * change between releases, so any other is refused before one of them is loaded.
 */
public final class SparkRelease {
  private static final List<String> SUPPORTED = List.of("4.1", "4.2", "4.3");

  private SparkRelease() {}

  /** Throws unless the running Spark is supported. */
  public static void check() {
    check(org.apache.spark.package$.MODULE$.SPARK_VERSION());
  }

  static void check(String version) {
    if (SUPPORTED.stream().noneMatch(release -> version.startsWith(release + "."))) {
      throw BaseError.UNSUPPORTED_SPARK.with(version, String.join(", ", SUPPORTED)).illegalState();
    }
  }
}
