/** The benchmarks of path indexes. Internal. */
package org.sparkmolap.bench.index;
