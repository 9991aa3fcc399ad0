package org.sparkmolap.index.lookup;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.mapping;
import static java.util.stream.Collectors.toList;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.function.ObjLongConsumer;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.BoundReference;
import org.sparkmolap.read.ContainerScan;
import org.sparkmolap.read.FileSlice;
import org.sparkmolap.read.ScanMetric;
import org.sparkmolap.read.ScanSettings;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.FileSet;

/** Finds the entries of listed keys in a level's files, on the driver or in a task. */
final class LevelReader implements Serializable {
  private static final long serialVersionUID = 1;

  private final ContainerScan scan;
  private final BoundReference key;
  private final Map<Integer, List<FileSlice>> partitions;

  LevelReader(SparkSession spark, FileSet level) {
    this.scan = ContainerScan.of(spark, ScanSettings.of(spark), level, level.schema(), List.of());
    this.key = new BoundReference(0, level.schema().fields()[0].dataType(), false);
    this.partitions =
        level.files().stream()
            .collect(groupingBy(DataFile::bucket, mapping(FileSlice::whole, toList())));
  }

  /** Reads only the containers of one partition whose bounds enclose a key. */
  ScannedRows seek(int partition, LookupKeys.Keys keys, ObjLongConsumer<ScanMetric> meter) {
    return new ScannedRows(
        scan.openForValues(partitions.getOrDefault(partition, List.of()), 0, keys.keys()),
        entry -> keys.includes(key.eval(entry)),
        meter);
  }
}
