package org.sparkmolap.table;

/**
 * Implemented by the Spark table of a {@code DataSourceV2Relation} that reads a molap table, so
 * that rules can tell which snapshot a query reads.
 */
public interface PinnedTable {
  Table table();

  Snapshot snapshot();
}
