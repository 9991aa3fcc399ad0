/**
 * Aggregates whole batches of a scan, a column at a time. These loops are compiled once for all
 * queries, while generated code starts cold in each. Internal.
 */
package org.sparkmolap.aggregate.batch;
