/** The benchmarks of the destaging join. Internal. */
package org.sparkmolap.bench.join;
