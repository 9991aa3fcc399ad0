package org.sparkmolap.table;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.List;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.execution.CacheManager;
import org.apache.spark.sql.execution.CachedData;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sparkmolap.base.plan.Seqs;
import scala.Function1;
import scala.PartialFunction;

/**
 * Keeps Spark's cache of query results from outliving the rows or files behind it. Spark does so
 * only after its own writes, and only for queries that spell the table's name as the write did.
 */
public final class CachedQueries {
  private static final Logger LOG = LoggerFactory.getLogger(CachedQueries.class);

  private CachedQueries() {}

  /**
   * Plans anew each cached query that reads anything in a folder, to be computed at its next use.
   * One that is no longer valid leaves the cache. This never fails, since the change has happened.
   */
  public static void refreshReadersOf(Path folder) {
    if (!(org.apache.spark.sql.SparkSession.getActiveSession().getOrElse(() -> null)
            instanceof SparkSession spark)
        || spark.sparkContext().isStopped()) {
      return;
    }
    CacheManager cache = spark.sharedState().cacheManager();
    if (cache.isEmpty()) {
      return;
    }
    Function1<CachedData, Object> affected = entry -> reads(entry.plan(), folder);
    try {
      // Spark's public methods take a name or a plan, and none of them looks into subqueries.
      Method recache =
          CacheManager.class.getDeclaredMethod(
              "recacheByCondition", SparkSession.class, Function1.class);
      recache.setAccessible(true);
      recache.invoke(cache, spark, affected);
    } catch (InvocationTargetException e) {
      // Spark takes all the entries out before it plans the first.
      LOG.warn(
          "Queries that read {} are no longer cached: {}", folder, String.valueOf(e.getCause()));
    } catch (ReflectiveOperationException e) {
      LOG.warn("Cannot refresh single queries on this Spark, so its whole cache is cleared", e);
      cache.clearCache();
    }
  }

  private static boolean reads(LogicalPlan plan, Path folder) {
    return Seqs.stream(
            plan.collectWithSubqueries(PartialFunction.fromFunction(CachedQueries::foldersOf)))
        .flatMap(List::stream)
        .anyMatch(read -> (read + Path.SEPARATOR).startsWith(folder + Path.SEPARATOR));
  }

  private static List<Path> foldersOf(LogicalPlan node) {
    if (node instanceof DataSourceV2Relation relation
        && relation.table() instanceof StoredInput input) {
      return input.folders();
    }
    return node instanceof StoredInput input ? input.folders() : List.of();
  }
}
