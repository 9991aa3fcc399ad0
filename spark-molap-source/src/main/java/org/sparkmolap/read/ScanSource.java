package org.sparkmolap.read;

import java.util.Optional;
import org.apache.spark.sql.SparkSession;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;

/** The files that a scan reads, and the table's snapshot if they are all of one's. */
record ScanSource(
    SparkSession spark, FileSet files, Optional<Table> table, Optional<Snapshot> snapshot) {}
