package org.sparkmolap.workload;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.SparkSession;

/** A workload's tables as Snappy Parquet, one folder each. */
public record ParquetTables(Workload workload, Path folder) {
  /** The tables that have not been written, or whose writing was cut short. */
  public List<String> missing() {
    return workload.tables().stream()
        .filter(table -> !Files.exists(folder.resolve(table).resolve("_SUCCESS")))
        .toList();
  }

  public void generate(SparkSession spark, String table) {
    workload
        .generate(spark, table)
        .write()
        .mode(SaveMode.Overwrite)
        .option("compression", "snappy")
        .parquet(folder.resolve(table).toString());
  }

  public Dataset<Row> read(SparkSession spark, String table) {
    return spark.read().parquet(folder.resolve(table).toString());
  }

  /** Gives each table its name in the session, as a temporary view. */
  public void createViews(SparkSession spark) {
    workload.tables().forEach(table -> read(spark, table).createOrReplaceTempView(table));
  }
}
