package org.sparkmolap.phi;

import org.apache.spark.sql.SparkSessionExtensions;
import org.apache.spark.sql.SparkSessionExtensionsProvider;
import org.sparkmolap.phi.exec.BucketStrategy;
import org.sparkmolap.phi.rewrite.PhiRewrite;
import scala.runtime.BoxedUnit;

/** Adds the Φ rewrite to a session. */
public final class PhiExtensions implements SparkSessionExtensionsProvider {
  @Override
  public BoxedUnit apply(SparkSessionExtensions extensions) {
    extensions.injectPlannerStrategy(BucketStrategy::new);
    // A check runs at the end of each analysis, and so before each optimization.
    extensions.injectCheckRule(
        session ->
            plan -> {
              PhiRewrite.install(session);
              return BoxedUnit.UNIT;
            });
    return BoxedUnit.UNIT;
  }
}
