/**
 * Cubes: how one is defined, built, stored and refreshed, and the rule that answers queries from
 * it. Internal.
 *
 * <p>A cube stores <em>cells</em>: the number of a cuboid, a value for each of its dimensions, and
 * the <em>partials</em> (counts, sums, extremes and sketches) from which measures are finished. The
 * cells of one build or refresh are a <em>segment</em>. A stored column is known by the
 * <em>signature</em> of the expression that it holds.
 */
package org.sparkmolap.cube;
