package org.sparkmolap.bench.suite;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.SparkSession;
import org.sparkmolap.cli.Sessions;
import org.sparkmolap.workload.ParquetTables;
import org.sparkmolap.workload.Workload;

/**
 * What all processes of one run share.
 *
 * @param work holds the warehouse and each step's results
 * @param queries the chosen queries, by name
 */
record Suite(
    ParquetTables parquet,
    Path work,
    Map<String, String> queries,
    int cores,
    Map<String, String> settings) {
  private static final ObjectMapper JSON = new ObjectMapper();

  Workload workload() {
    return parquet.workload();
  }

  Path file(String name) {
    return work.resolve(name);
  }

  Path warehouse() {
    return file("warehouse");
  }

  SparkConf conf() {
    SparkConf conf = Sessions.conf("local[" + cores + "]");
    settings.forEach(conf::set);
    return conf;
  }

  /** The cache is off unless a setting turns it on, since no other engine has one. */
  SparkSession startMolap() {
    SparkConf conf = conf().setIfMissing("spark.molap.cache.size", "0");
    return Sessions.molap(new SparkContext(conf), warehouse().toString());
  }

  void save(String step, Record results) throws IOException {
    JSON.writeValue(file(step + ".json").toFile(), results);
  }

  <T extends Record> Optional<T> saved(String step, Class<T> type) throws IOException {
    Path file = file(step + ".json");
    return Files.exists(file) ? Optional.of(JSON.readValue(file.toFile(), type)) : Optional.empty();
  }

  boolean isSaved(String step) {
    return Files.exists(file(step + ".json"));
  }

  void forget(String step) throws IOException {
    Files.deleteIfExists(file(step + ".json"));
  }
}
