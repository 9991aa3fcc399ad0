/** How all benchmarks take times, check answers and print results. Internal. */
package org.sparkmolap.bench.measure;
