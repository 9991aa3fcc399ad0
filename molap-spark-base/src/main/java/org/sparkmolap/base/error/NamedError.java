package org.sparkmolap.base.error;

import java.util.Map;
import org.apache.spark.SparkThrowable;

/**
 * An exception of ours as Spark sees it. Spark's defaults look a condition up in its own list,
 * which lacks ours.
 */
public interface NamedError extends SparkThrowable {
  ErrorMessage error();

  @Override
  default String getCondition() {
    return "MOLAP_" + error().condition().name();
  }

  @Override
  default String getSqlState() {
    return error().condition().sqlState().code();
  }

  @Override
  default Map<String, String> getMessageParameters() {
    return error().parameters();
  }

  @Override
  default String getDefaultMessageTemplate() {
    return error().condition().template();
  }
}
