package org.sparkmolap.catalog;

import java.util.Optional;
import java.util.function.Supplier;
import org.sparkmolap.table.PerQuery;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;

/**
 * Holds each query to one snapshot of a table. Spark does so only for one spelling of a catalog's
 * name, and not at all for a path.
 */
final class QuerySnapshots {

  private QuerySnapshots() {}

  /** What the query that is being planned reads of a table: whatever was offered first. */
  static Optional<Snapshot> choose(Table table, Supplier<Optional<Snapshot>> offer) {
    return PerQuery.first(table, offer);
  }
}
