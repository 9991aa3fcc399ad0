package org.sparkmolap.catalog;

import org.apache.spark.sql.SparkSessionExtensions;
import scala.Function1;
import scala.runtime.BoxedUnit;

/** The analyzer's rules for statements that Spark's connector API cannot pass on whole. */
public final class StatementExtensions implements Function1<SparkSessionExtensions, BoxedUnit> {
  @Override
  public BoxedUnit apply(SparkSessionExtensions extensions) {
    extensions.injectHintResolutionRule(TablesSideBySide::new);
    extensions.injectHintResolutionRule(NestedTypeRule::new);
    extensions.injectHintResolutionRule(session -> new DynamicOverwriteRule.Mark());
    extensions.injectHintResolutionRule(ChangeFeedRule::new);
    extensions.injectHintResolutionRule(SchemaOptionsRule::new);
    extensions.injectHintResolutionRule(session -> new ReadRowsRule.Mark());
    extensions.injectResolutionRule(session -> new RowTargetRule());
    extensions.injectResolutionRule(session -> new MergeEvolutionRule());
    // Again, because Spark pads the CHAR columns of a DELETE with no condition, and then cannot run
    // it.
    extensions.injectPostHocResolutionRule(session -> new RowTargetRule());
    extensions.injectPostHocResolutionRule(ReadRowsRule::new);
    extensions.injectPostHocResolutionRule(MultiInsertRule::new);
    extensions.injectPostHocResolutionRule(session -> new DynamicOverwriteRule());
    extensions.injectPostHocResolutionRule(session -> new SparkCatalogRule());
    extensions.injectCheckRule(
        session ->
            plan -> {
              OptionsCheck.reads(plan);
              TablesSideBySide.analyzed(plan);
              return BoxedUnit.UNIT;
            });
    return BoxedUnit.UNIT;
  }
}
