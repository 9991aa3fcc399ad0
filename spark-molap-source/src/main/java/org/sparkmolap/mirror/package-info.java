/**
 * Mirrors: molap tables that follow a Parquet, ORC, Iceberg or Delta table, and stand in for it in
 * queries.
 */
package org.sparkmolap.mirror;
