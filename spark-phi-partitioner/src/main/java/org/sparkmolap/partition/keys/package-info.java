/**
 * Φ-hash partitioning without Spark SQL: the graph of keys, and the placements and roles that grow
 * from it. Internal.
 */
package org.sparkmolap.partition.keys;
