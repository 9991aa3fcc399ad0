package org.sparkmolap.catalog;

import com.google.common.collect.MapMaker;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.apache.spark.sql.catalyst.QueryPlanningTracker;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;
import scala.Option;

/**
 * Holds each query to one snapshot of a table. Spark does so only for one spelling of a catalog's
 * name, and not at all for a path.
 *
 * <p>A query is known by the tracker that Spark gives the thread while it optimizes the query and
 * its subqueries. Unlike a rule, that needs no extension.
 */
final class QuerySnapshots {
  private static final Map<QueryPlanningTracker, Map<Table, Optional<Snapshot>>> CHOSEN =
      new MapMaker().weakKeys().makeMap();

  private QuerySnapshots() {}

  /** What the query that is being planned reads of a table: whatever was offered first. */
  static Optional<Snapshot> choose(Table table, Supplier<Optional<Snapshot>> offer) {
    Option<QueryPlanningTracker> query = QueryPlanningTracker.get();
    return query.isEmpty()
        ? offer.get()
        : CHOSEN
            .computeIfAbsent(query.get(), first -> new ConcurrentHashMap<>())
            .computeIfAbsent(table, first -> offer.get());
  }
}
