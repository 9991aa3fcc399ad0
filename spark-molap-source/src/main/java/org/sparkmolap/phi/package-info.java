/** Φ-hash partitioning of a namespace's tables, and the joins that it makes local. Internal. */
package org.sparkmolap.phi;
