package org.sparkmolap.read;

import java.util.Optional;
import java.util.function.Supplier;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.connector.read.streaming.MicroBatchStream;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;

/**
 * The files that a scan reads, and the table's snapshot if they are all of one's.
 *
 * @param batchCheck refuses options that do not suit a read of just these files
 * @param stream makes a stream of the table in their place
 */
record ScanSource(
    SparkSession spark,
    FileSet files,
    Optional<Table> table,
    Optional<Snapshot> snapshot,
    Runnable batchCheck,
    Supplier<MicroBatchStream> stream) {
  ScanSource(FileSet files, Optional<Table> table, Optional<Snapshot> snapshot) {
    this(
        SparkSession.active(),
        files,
        table,
        snapshot,
        () -> {},
        () -> {
          throw new UnsupportedOperationException("Only a table can be streamed");
        });
  }
}
