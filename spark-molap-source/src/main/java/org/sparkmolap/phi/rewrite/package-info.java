/**
 * The Φ rewrite: finds the parts of a query that can run bucket by bucket, and picks the cheapest
 * way to run it. Internal.
 *
 * <p>The planner works bottom up. Each node of Spark's optimized plan gets {@code Alternatives}:
 * ways to compute the same rows, each with a cost and a {@code Spread} that says which of the rows
 * each bucket gets. {@code Spread} holds every rule on which the answers depend; estimates and
 * costs only choose among plans that are right.
 */
package org.sparkmolap.phi.rewrite;
