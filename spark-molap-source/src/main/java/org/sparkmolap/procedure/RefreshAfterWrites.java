package org.sparkmolap.procedure;

import java.util.List;
import org.apache.spark.sql.catalyst.plans.logical.Command;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.trees.TreeNodeTag;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.SparkStrategy;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.mirror.Mirror;
import org.sparkmolap.mirror.MirrorRule;
import org.sparkmolap.mirror.Registry;
import org.sparkmolap.mirror.source.Sources;
import scala.collection.immutable.Seq;

/** Plans a write to a table that has a mirror so that it ends with the mirror's refresh. */
public final class RefreshAfterWrites extends SparkStrategy {
  private static final TreeNodeTag<Boolean> SEEN = new TreeNodeTag<>("molap.refreshes");
  private static final Logger LOG = LoggerFactory.getLogger(RefreshAfterWrites.class);

  private final SparkSession spark;
  private final MirrorRule.Catalogs catalogs;

  public RefreshAfterWrites(org.apache.spark.sql.SparkSession spark, MirrorRule.Catalogs catalogs) {
    this.spark = (SparkSession) spark;
    this.catalogs = catalogs;
  }

  @Override
  public Seq<SparkPlan> apply(LogicalPlan plan) {
    if (!(plan instanceof Command) || plan.getTagValue(SEEN).isDefined()) {
      return Seqs.of();
    }
    List<Runnable> refreshes =
        mirrorsOf(plan).stream().flatMap(mirror -> AutoRefresh.of(mirror).stream()).toList();
    if (refreshes.isEmpty()) {
      return Seqs.of();
    }
    plan.setTagValue(SEEN, true);
    return Seqs.of(new RefreshingExec(planLater(plan), refreshes));
  }

  private List<Mirror> mirrorsOf(LogicalPlan command) {
    try {
      return Sources.writtenBy(spark, command).stream()
          .flatMap(
              place ->
                  catalogs.warehouses(spark).stream()
                      .flatMap(
                          warehouse ->
                              new Registry(warehouse)
                                      .find(place)
                                      .map(found -> new Mirror(warehouse, found.table()))
                                      .stream()))
          .toList();
    } catch (RuntimeException | LinkageError e) {
      LOG.warn(
          "Cannot tell whether this write's table has a mirror. If so, call refresh. The cause: {}",
          e.toString());
      return List.of();
    }
  }
}
