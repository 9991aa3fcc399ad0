package org.sparkmolap.phi;

import org.apache.spark.sql.SparkSessionExtensions;
import org.apache.spark.sql.SparkSessionExtensionsProvider;
import org.sparkmolap.base.plan.LastRules;
import org.sparkmolap.phi.exec.BucketStrategy;
import org.sparkmolap.phi.exec.RemoveBuckets;
import org.sparkmolap.phi.rewrite.PhiRewrite;
import scala.runtime.BoxedUnit;

/** Adds the Φ rewrite to a session. */
public final class PhiExtensions implements SparkSessionExtensionsProvider {
  @Override
  public BoxedUnit apply(SparkSessionExtensions extensions) {
    extensions.injectPlanNormalizationRule(session -> new RemoveBuckets());
    extensions.injectPlannerStrategy(BucketStrategy::new);
    LastRules.inject(extensions, new PhiRewrite());
    return BoxedUnit.UNIT;
  }
}
