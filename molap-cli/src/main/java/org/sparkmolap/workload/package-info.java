/** Generated warehouses and their queries, for the demo and the benchmarks. Internal. */
package org.sparkmolap.workload;
