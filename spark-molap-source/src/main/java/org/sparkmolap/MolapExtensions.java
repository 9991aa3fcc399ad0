package org.sparkmolap;

import java.util.Optional;
import org.apache.spark.sql.SparkSessionExtensions;
import org.apache.spark.sql.connector.catalog.CatalogPlugin;
import org.sparkmolap.aggregate.AggregateExtensions;
import org.sparkmolap.base.plan.LastRules;
import org.sparkmolap.base.plan.SparkRelease;
import org.sparkmolap.catalog.SessionCatalogs;
import org.sparkmolap.catalog.StatementExtensions;
import org.sparkmolap.cube.CubeRewrite;
import org.sparkmolap.index.lookup.IndexExtensions;
import org.sparkmolap.join.DestageJoinExtensions;
import org.sparkmolap.mirror.MirrorRule;
import org.sparkmolap.phi.PhiExtensions;
import org.sparkmolap.procedure.RefreshAfterWrites;
import org.sparkmolap.read.rule.DropEnforcedFilters;
import org.sparkmolap.read.rule.DropPruningFromRecursions;
import org.sparkmolap.read.rule.KeepGuardsFirst;
import org.sparkmolap.read.rule.KeepLogicFromPushdown;
import org.sparkmolap.read.rule.ListInputFiles;
import org.sparkmolap.shuffle.RequestedPartitions;
import org.sparkmolap.shuffle.SmallShuffles;
import org.sparkmolap.table.Warehouse;
import scala.Function1;
import scala.runtime.BoxedUnit;

/**
 * Adds molap's query rewrites to a session.
 *
 * <pre>spark.sql.extensions = org.sparkmolap.MolapExtensions</pre>
 */
public final class MolapExtensions implements Function1<SparkSessionExtensions, BoxedUnit> {
  @Override
  public BoxedUnit apply(SparkSessionExtensions extensions) {
    SparkRelease.check();
    new StatementExtensions().apply(extensions);
    // Rules and strategies of one kind run in this order.

    // Mirrors
    SessionCatalogs catalogs = new SessionCatalogs(MolapCatalog.class);
    extensions.injectOptimizerRule(spark -> new MirrorRule(spark, catalogs));
    extensions.injectPlannerStrategy(spark -> new RefreshAfterWrites(spark, catalogs));

    // Cubes
    extensions.injectPreCBORule(spark -> new CubeRewrite());

    // Recursions
    LastRules.inject(extensions, new DropPruningFromRecursions());

    // Φ layouts
    new PhiExtensions().apply(extensions);

    // Joins
    new DestageJoinExtensions().apply(extensions);

    // Shuffles
    extensions.injectQueryPostPlannerStrategyRule(session -> new RequestedPartitions());
    extensions.injectQueryStagePrepRule(session -> new SmallShuffles());

    // Scans
    extensions.injectPreCBORule(session -> new KeepGuardsFirst());
    extensions.injectPreCBORule(session -> new KeepLogicFromPushdown());
    LastRules.inject(extensions, new ListInputFiles());
    extensions.injectColumnar(session -> new DropEnforcedFilters());

    // Aggregation
    new AggregateExtensions().apply(extensions);

    // Path indexes
    new IndexExtensions(MolapExtensions::warehouseOf).apply(extensions);

    return BoxedUnit.UNIT;
  }

  private static Optional<Warehouse> warehouseOf(CatalogPlugin catalog) {
    return catalog instanceof MolapCatalog molap
        ? Optional.of(molap.warehouse())
        : Optional.empty();
  }
}
