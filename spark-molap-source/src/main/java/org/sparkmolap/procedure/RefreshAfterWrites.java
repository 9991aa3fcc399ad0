package org.sparkmolap.procedure;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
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
import org.sparkmolap.table.Warehouse;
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
        mirrorsOf(plan).entrySet().stream()
            .flatMap(mirror -> AutoRefresh.of(mirror.getKey(), mirror.getValue()).stream())
            .toList();
    if (refreshes.isEmpty()) {
      return Seqs.of();
    }
    plan.setTagValue(SEEN, true);
    return Seqs.of(new RefreshingExec(planLater(plan), refreshes));
  }

  /** Each with the name of its source. */
  private Map<Mirror, String> mirrorsOf(LogicalPlan command) {
    Map<Mirror, String> mirrors = new LinkedHashMap<>();
    try {
      for (String place : Sources.writtenBy(spark, command)) {
        for (Warehouse warehouse : catalogs.warehouses(spark)) {
          new Registry(warehouse)
              .find(place)
              .ifPresent(
                  found ->
                      mirrors.put(new Mirror(warehouse, found.table()), found.held().source()));
        }
      }
    } catch (RuntimeException | LinkageError e) {
      LOG.warn(
          "Cannot tell whether this write's table has a mirror. If so, call refresh. The cause: {}",
          e.toString());
    }
    return mirrors;
  }
}
