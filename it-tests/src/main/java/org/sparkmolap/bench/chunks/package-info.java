/** Benchmarks of packings, container sizes and slices. Internal. */
package org.sparkmolap.bench.chunks;
