/**
 * Runs a suite of queries, TPC-H or TPC-DS, on several engines and compares them. Internal.
 *
 * <p>Each engine runs in a JVM of its own, so that none inherits another's compiled code or heap,
 * and leaves its results in a file for the report.
 */
package org.sparkmolap.bench.suite;
