/** The benchmarks, {@code bin/bench}. Internal. */
package org.sparkmolap.bench;
