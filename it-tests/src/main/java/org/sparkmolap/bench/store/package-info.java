/** An S3 server on loopback, and the benchmarks of object storage and of large tables. */
package org.sparkmolap.bench.store;
